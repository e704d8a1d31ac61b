// The twin of sort_numbers.lox. A typed array has the quickest sort that JavaScript offers.
let seed = 1;
function next(limit) {
  seed = seed * 16807 % 2147483647;
  return seed % limit;
}

for (let turn = 0; turn < 5; turn += 1) {
  const numbers = new Float64Array(1000000);
  for (let i = 0; i < 1000000; i += 1) numbers[i] = next(1000000007) / 7;
  numbers.sort();
  console.log(`${numbers[1000].toFixed(2)} ${numbers[500000].toFixed(2)}`);
}
