-- words.lox in Lua, where a long text is built with table.concat because `..` copies.
local byte, sub = string.byte, string.sub
local syllables = {"ka", "lo", "min", "tes", "ur", "vo", "shi", "an", "del", "po", "que", "ri"}
local seed = 7
local function random(n)
  seed = seed * 16807 % 2147483647
  return seed % n
end

local function compose(word_count)
  local pieces, size = {}, 0
  for _ = 1, word_count do
    for _ = 0, random(4) do
      size = size + 1
      pieces[size] = syllables[random(#syllables) + 1]
    end
    size = size + 1
    pieces[size] = " "
  end
  return table.concat(pieces)
end

local function tally(text, counts)
  local start = 1
  for i = 1, #text do
    if byte(text, i) == 32 then
      local word = sub(text, start, i - 1)
      counts[word] = (counts[word] or 0) + 1
      start = i + 1
    end
  end
end

local counts = {}
for _ = 1, 300 do tally(compose(4000), counts) end

local distinct, commonest = 0, nil
for word, count in pairs(counts) do
  distinct = distinct + 1
  if commonest == nil or count > counts[commonest] then commonest = word end
end
print(distinct)
print(commonest)
print(counts[commonest])
