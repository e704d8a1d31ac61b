-- sort.lox in Lua.
local floor = math.floor

local function quicksort(items, low, high)
  while low < high do
    local pivot = items[floor((low + high) / 2)]
    local i, j = low, high
    while i <= j do
      while items[i] < pivot do i = i + 1 end
      while items[j] > pivot do j = j - 1 end
      if i > j then break end
      items[i], items[j] = items[j], items[i]
      i = i + 1
      j = j - 1
    end
    quicksort(items, low, j)
    low = i
  end
end

local function sort_random(count, seed)
  local items = {}
  for i = 1, count do
    seed = seed * 16807 % 2147483647
    items[i] = seed % 1000000
  end
  quicksort(items, 1, count)
  local checksum = 0
  for i = 1, count do checksum = (checksum * 31 + items[i]) % 999983 end
  return checksum
end

for round = 1, 4 do print(sort_random(400000, round)) end
