-- What the specs of the command line share.

local dkjson = require "dkjson"
local shell = require "spec.support.shell"

local cli = {
  SOUND = "examples/order-handling.bpmn",
  UNSAFE = "examples/order-handling-exclusive-merge.bpmn",
  STUCK = "examples/order-handling-exclusive-split.bpmn",
}

-- Runs the program with --format json, and gives the object of each line and the run.
function cli.json(...)
  local run, objects = shell.execute(shell.line(...) .. " --format json"), {}
  for line in run.stdout:gmatch("[^\n]+") do
    objects[#objects + 1] = assert(dkjson.decode(line), line)
  end
  return objects, run
end

-- One field of each object in a list.
function cli.column(objects, field)
  local values = {}
  for index, object in ipairs(objects) do
    values[index] = object[field]
  end
  return values
end

-- A model with 3 to the power of `branches` states.
function cli.parallel_model(folder, branches, name)
  return folder:write(name or "parallel.bpmn", require("bpmnlua.bpmn.generate").parallel(branches))
end

-- The example that deadlocks, with this XML text as the name of each of its tasks and gateways.
function cli.renamed_model(folder, name, file)
  local function rename(head)
    return ('%s name="%s"'):format(head, name)
  end
  local model = shell.read(cli.STUCK):gsub('(<[%w:]*[Tt]ask id="[^"]*") name="[^"]*"', rename)
  return folder:write(file or "renamed.bpmn", (model:gsub('(<[%w:]*Gateway id="[^"]*")[^>/]*', rename)))
end

return cli
