-- Internal. Argument checks for public functions, which blame the line that made the call.
local arguments = {}

---@param label string The function and the parameter, as in "load: options".
---@param value any
---@param wanted string Lua's type names, or "integer", joined by "|".
---@param depth? integer How many helpers stand between the public function and this check.
function arguments.check(label, value, wanted, depth)
  local found = type(value)
  if wanted:find(found, 1, true) then return end
  if math.type(value) == "integer" and wanted:find("integer", 1, true) then return end
  local kinds = wanted:gsub("|nil", ""):gsub("|", " or ")
  local article = kinds:find "^[aeiou]" and "an" or "a"
  error(("%s: want %s %s, found %s"):format(label, article, kinds, found), 3 + (depth or 0))
end

---Catches a method that was called with a dot, or on something else.
---@param value any
---@param class table The metatable that `value` must have.
---@param call string How the call should look, as in "model:compile".
function arguments.receiver(value, class, call)
  if getmetatable(value) ~= class then error(("call it with a colon, as in %s(...)"):format(call), 3) end
end

return arguments
