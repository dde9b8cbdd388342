-- Internal: the requests that are being worked on, each in a child process of its own.
--
-- A search stops itself at the limits and answers with what it knows. Loading, compiling and a single step
-- do not, so a child that passes the limits by a margin is killed from here.

local job = require "bpmnlua.core.job"
local response = require "bpmnlua.serve.response"
local system = require "bpmnlua.core.os"

local MOST_AT_ONCE = 4
local SPARE_SECONDS = 5
local SPARE_BYTES = 512 << 20
local WATCH_MILLISECONDS = 100

---@class bpmnlua.serve.Running
---@field request integer
---@field child userdata
---@field deadline number
---@field output string[]

---@class bpmnlua.serve.Jobs
---@field private server userdata
---@field private limits { timeout: number, max_memory: integer }
---@field private answer fun(request: integer, response: bpmnlua.serve.Response)
---@field private running bpmnlua.serve.Running[] the oldest first
local Jobs = {}
Jobs.__index = Jobs

---@param server userdata
---@param limits { timeout: number, max_memory: integer }
---@param answer fun(request: integer, response: bpmnlua.serve.Response)
---@return bpmnlua.serve.Jobs
function Jobs.new(server, limits, answer)
  return setmetatable({ server = server, limits = limits, answer = answer, running = {} }, Jobs)
end

---@private
---@param index integer
---@param outcome bpmnlua.serve.Response
function Jobs:finish(index, outcome)
  local running = table.remove(self.running, index)
  running.child:close()
  self.answer(running.request, outcome)
end

---@param request integer
---@param work fun(): bpmnlua.serve.Response
function Jobs:start(request, work)
  if #self.running == MOST_AT_ONCE then
    self:finish(1, response.failure(503, "the analysis was dropped to make room for a newer one"))
  end
  local child, cause = job.start(function()
    return response.pack(response.protect(work))
  end)
  if not child then
    return self.answer(request, response.failure(503, "cannot start a process: " .. cause))
  end
  local deadline = system.now() + self.limits.timeout + SPARE_SECONDS
  table.insert(self.running, { request = request, child = child, deadline = deadline, output = {} })
end

---@param running bpmnlua.serve.Running
---@return bpmnlua.serve.Response? outcome nil while the child works on
local function collect(running)
  while true do
    local text, succeeded = running.child:read()
    if succeeded then return response.unpack(table.concat(running.output)) end
    if not text then return response.failure(500, "the analysis ended without an answer") end
    if text == "" then return nil end
    table.insert(running.output, text)
  end
end

---@param child userdata
---@return integer
local function resident_bytes(child)
  local status <close> = io.open(("/proc/%d/status"):format(child:process_id()))
  local kibibytes = status and (status:read("a") or ""):match("VmRSS:%s*(%d+)")
  return (tonumber(kibibytes) or 0) * 1024
end

---@private
---@param running bpmnlua.serve.Running
---@return bpmnlua.serve.Response? reason why the child must go
function Jobs:verdict_on(running)
  if self.server:abandoned(running.request) then return response.failure(503, "the request was withdrawn") end
  if system.now() > running.deadline then
    return response.failure(503, ("the analysis passed its time limit of %g s"):format(self.limits.timeout))
  end
  if resident_bytes(running.child) - SPARE_BYTES > self.limits.max_memory then
    local limit = self.limits.max_memory >> 20
    return response.failure(503, ("the analysis passed its memory limit of %d MiB"):format(limit))
  end
end

---Waits for the network and the children, and answers for each child that is done or must go.
---@return boolean go_on false once the process is told to stop
function Jobs:wait()
  local descriptors = {}
  for index, running in ipairs(self.running) do
    descriptors[index] = running.child:descriptor()
  end
  local go_on = self.server:wait(#descriptors > 0 and WATCH_MILLISECONDS or -1, table.unpack(descriptors))
  for index = #self.running, 1, -1 do
    local outcome = collect(self.running[index]) or self:verdict_on(self.running[index])
    if outcome then self:finish(index, outcome) end
  end
  return go_on
end

function Jobs:__close()
  for _, running in ipairs(self.running) do
    running.child:close()
  end
end

return Jobs
