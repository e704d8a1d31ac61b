// sieve.lox in JavaScript.
function countPrimes(limit) {
  const isPrime = [];
  for (let i = 0; i <= limit; i++) isPrime.push(true);
  let count = 0;
  for (let n = 2; n <= limit; n++) {
    if (!isPrime[n]) continue;
    count++;
    for (let multiple = n * n; multiple <= limit; multiple += n) isPrime[multiple] = false;
  }
  return count;
}

let total = 0;
for (let round = 1; round <= 40; round++) total += countPrimes(round * 25000);
console.log(String(total));
