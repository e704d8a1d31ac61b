// The twin of word_count.lox.
let seed = 1;
function next(limit) {
  seed = seed * 16807 % 2147483647;
  return seed % limit;
}

const vocabulary = [];
for (let i = 0; i < 20000; i += 1) {
  let word = "";
  for (let left = 2 + next(9); left > 0; left -= 1) word += String.fromCharCode(97 + next(26));
  vocabulary.push(word);
}

const lines = [];
for (let i = 0; i < 50000; i += 1) {
  const words = [];
  for (let j = 0; j < 12; j += 1) words.push(vocabulary[next(1 + next(20000))]);
  lines.push(words.join(" "));
}

function count(text) {
  const counts = new Map();
  for (const line of text.split("\n")) {
    for (const word of line.split(" ")) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
}

const text = lines.join("\n");
let total = 0;
for (let turn = 0; turn < 20; turn += 1) {
  const counts = count(text);
  total += counts.size + counts.get(vocabulary[turn]);
}
console.log(String(total));
