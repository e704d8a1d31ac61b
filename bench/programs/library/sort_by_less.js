// The twin of sort_by_less.lox.
let seed = 1;
function next(limit) {
  seed = seed * 16807 % 2147483647;
  return seed % limit;
}

for (let turn = 0; turn < 5; turn += 1) {
  const numbers = [];
  for (let i = 0; i < 1000000; i += 1) numbers.push(next(1000000007) / 7);
  numbers.sort((a, b) => a - b);
  console.log(`${numbers[1000].toFixed(2)} ${numbers[500000].toFixed(2)}`);
}
