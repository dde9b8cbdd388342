-- Errors about the user's input or surroundings, as opposed to faults in a program.

local errors = {}

---@class bpmnlua.Error
---@field message string the cause, without its place
---@field file? string
---@field line? integer
---@field kind? "input"|"io"|"memory" bad input (the default), a refusal by the system, or exhausted memory
local Error = { __name = "bpmnlua.error" }

---@return string
function Error:__tostring()
  if self.file and self.line then return ("%s:%d: %s"):format(self.file, self.line, self.message) end
  if self.file then return ("%s: %s"):format(self.file, self.message) end
  if self.line then return ("line %d: %s"):format(self.line, self.message) end
  return self.message
end

---@param left any
---@param right any
---@return string
function Error.__concat(left, right)
  return tostring(left) .. tostring(right)
end

---Internal: makes an error object of the table itself.
---@param fields bpmnlua.Error
---@return bpmnlua.Error
function errors.new(fields)
  fields.kind = fields.kind or "input"
  return setmetatable(fields, Error)
end

---@param fields bpmnlua.Error
function errors.raise(fields)
  if type(fields) ~= "table" or type(fields.message) ~= "string" then
    error("raise: want a table with a message", 2)
  end
  error(errors.new(fields))
end

---@param value any
---@return boolean
function errors.is(value)
  local metatable = getmetatable(value)
  return type(metatable) == "table" and metatable.__name == Error.__name
end

return errors
