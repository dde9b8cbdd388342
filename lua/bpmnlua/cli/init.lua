-- The command line.

local cli = {}

---@param arguments string[]
---@return integer status
function cli.main(arguments)
  if arguments[1] ~= "run" or not arguments[2] then
    io.stderr:write("usage: bpmnlua run SCRIPT.lua [ARG...]\n")
    return 2
  end
  return require("bpmnlua.cli.run").run(arguments)
end

return cli
