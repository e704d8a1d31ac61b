-- matrix.lox in Lua.
local function matrix(size, a, b)
  local rows = {}
  for i = 0, size - 1 do
    local row = {}
    for j = 0, size - 1 do row[j + 1] = (i * a + j * b) % 17 / 4 + 0.125 end
    rows[i + 1] = row
  end
  return rows
end

local function multiply(left, right)
  local size = #left
  local product = {}
  for i = 1, size do
    local left_row = left[i]
    local row = {}
    for j = 1, size do
      local sum = 0.0
      for k = 1, size do sum = sum + left_row[k] * right[k][j] end
      row[j] = sum
    end
    product[i] = row
  end
  return product
end

for round = 1, 4 do
  local product = multiply(matrix(250, round, 3), matrix(250, 5, round))
  local trace = 0.0
  for i = 1, #product do trace = trace + product[i][i] end
  print(math.floor(trace))
end
