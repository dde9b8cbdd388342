---Internal. The keys of a table in a fixed order, since that of `pairs` varies between runs.
---@param map table
---@return any[]
return function(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = key
  end
  table.sort(keys, function(a, b)
    return tostring(a) < tostring(b)
  end)
  return keys
end
