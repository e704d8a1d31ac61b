// words.lox in JavaScript.
const syllables = ["ka", "lo", "min", "tes", "ur", "vo", "shi", "an", "del", "po", "que", "ri"];
let seed = 7;
function random(n) {
  seed = seed * 16807 % 2147483647;
  return seed % n;
}

function compose(wordCount) {
  let text = "";
  for (let i = 0; i < wordCount; i++) {
    for (let left = random(4); left >= 0; left--) text += syllables[random(syllables.length)];
    text += " ";
  }
  return text;
}

function tally(text, counts) {
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] !== " ") continue;
    const word = text.substring(start, i);
    counts.set(word, (counts.get(word) ?? 0) + 1);
    start = i + 1;
  }
}

const counts = new Map();
for (let page = 0; page < 300; page++) tally(compose(4000), counts);

let commonest = null;
for (const [word, count] of counts) {
  if (commonest === null || count > counts.get(commonest)) commonest = word;
}
console.log(`${counts.size}\n${commonest}\n${counts.get(commonest)}`);
