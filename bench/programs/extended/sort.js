// sort.lox in JavaScript.
function quicksort(items, low, high) {
  while (low < high) {
    const pivot = items[Math.floor((low + high) / 2)];
    let i = low;
    let j = high;
    while (i <= j) {
      while (items[i] < pivot) i++;
      while (items[j] > pivot) j--;
      if (i > j) break;
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
      i++;
      j--;
    }
    quicksort(items, low, j);
    low = i;
  }
}

function sortRandom(count, seed) {
  const items = [];
  for (let i = 0; i < count; i++) {
    seed = seed * 16807 % 2147483647;
    items.push(seed % 1000000);
  }
  quicksort(items, 0, count - 1);
  let checksum = 0;
  for (let i = 0; i < count; i++) checksum = (checksum * 31 + items[i]) % 999983;
  return checksum;
}

for (let round = 1; round <= 4; round++) console.log(String(sortRandom(400000, round)));
