-- bpmnlua run

local run = {}

---@param arguments string[]
---@return integer status
function run.run(arguments)
  _G.arg = table.move(arguments, 0, #arguments, -2, {})
  local script, problem = loadfile(arguments[2])
  if script then
    local finished
    finished, problem = xpcall(script, function(cause)
      return debug.traceback(tostring(cause), 2)
    end, table.unpack(arguments, 3))
    if finished then return 0 end
  end
  io.stderr:write("bpmnlua: ", problem, "\n")
  return 2
end

return run
