-- The work of bench/run: runs the groups named, or all, and prints each row as it is measured.
package.path = "./?.lua;" .. package.path

local groups = require "bench.groups"
local shell = require "spec.support.shell"
local system_calls = require "bpmnlua.core.os"

---@class bench.Session
---@field folder table for generated files
---@field missed integer
local Session = {}
Session.__index = Session

---@param work string
---@param measured string
---@param figure number
---@param goal { most?: number, least?: number }
function Session:row(work, measured, figure, goal)
  local met = figure <= (goal.most or math.huge) and figure >= (goal.least or 0)
  local shown = (figure >= 100 and "%.0f" or figure >= 10 and "%.1f" or "%.2f")
    :format(figure)
    :gsub("%.00?$", "")
  local wanted = goal.most and "at most " .. goal.most or "at least " .. goal.least
  print(("| %s | %s | %s | %s%s |"):format(work, measured, shown, wanted, met and "" or ", **missed**"))
  io.stdout:flush()
  self.missed = self.missed + (met and 0 or 1)
end

---@param what string
---@param why string
function Session.skip(_, what, why)
  io.stderr:write(("Skipped %s: %s.\n"):format(what, why))
end

---A peer's path from the environment.
---@param variable string
---@return string?
function Session:peer(variable)
  return os.getenv(variable) or self:skip("a peer", variable .. " is not set")
end

---A path in the folder of known answers and peers' models that may lie beside the checkout.
---@param name string
---@return string?
function Session:shared(name)
  local path = "../shared/" .. name
  return system_calls.kind(path) and system_calls.real_path(path) or self:skip(name, path .. " is not there")
end

---@param ... string|integer what `generate` takes
---@return string path
function Session:generated(...)
  return self.folder:write(table.concat({ ... }, "-") .. ".bpmn", shell.bpmnlua("generate", ...).stdout)
end

local folder <close> = shell.folder()
local session = setmetatable({ folder = folder, missed = 0 }, Session)
local names = arg[1] and arg or groups.order
for _, name in ipairs(names) do
  if type(groups[name]) ~= "function" then
    error(("there is no group '%s', only %s"):format(name, table.concat(groups.order, ", ")), 0)
  end
end
print "| work | measured | figure | goal |\n| --- | --- | --- | --- |"
for _, name in ipairs(names) do
  groups[name](session)
end
folder:remove()
os.exit(session.missed == 0)
