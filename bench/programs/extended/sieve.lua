-- sieve.lox in Lua.
local function count_primes(limit)
  local is_prime = {}
  for i = 1, limit do is_prime[i] = true end
  local count = 0
  for n = 2, limit do
    if is_prime[n] then
      count = count + 1
      for multiple = n * n, limit, n do is_prime[multiple] = false end
    end
  end
  return count
end

local total = 0
for round = 1, 40 do total = total + count_primes(round * 25000) end
print(total)
