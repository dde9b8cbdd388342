-- Seeded random BPMN models, as text in the notation of spec/support/notation.lua.
--
--   random_model.blocks(seed, size?)   block-structured, of every gateway and subprocess kind: always sound
--   random_model.flipped(seed, size?)  the same model with one parallel gateway made exclusive, or the reverse
--   random_model.untidy(seed, size?)   unstructured and mostly unsound, with every element; may be unbounded
--   random_model.spoilt(seed, size?)   blocks with a few stray flows, messages, signals and events added
local random_model = {}

local Draft = {}
Draft.__index = Draft

local function draft(seed, size)
  local self = { state = seed * 2654435761 + 12345, left = size, count = 0, flippable = {}, tasks = {} }
  self.processes = {}
  return setmetatable(self, Draft)
end

-- An integer from 1 to n.
function Draft:roll(n)
  self.state = self.state * 6364136223846793005 + 1442695040888963407
  return (self.state >> 33) % n + 1
end

function Draft:pick(list)
  return list[self:roll(#list)]
end

function Draft:id(prefix)
  self.count = self.count + 1
  return prefix .. self.count
end

local function say(lines, format, ...)
  lines[#lines + 1] = format:format(...)
end

-- Declares a node, and returns its id.
function Draft:node(lines, kind)
  local id = self:id "n"
  say(lines, "%s:%s", id, kind)
  if kind == "and" or kind == "xor" then table.insert(self.flippable, id .. ":" .. kind) end
  if kind == "task" then table.insert(self.tasks, { id = id, lines = lines }) end
  return id
end

-- A block adds its lines to a scope and returns its first and last node.
local BLOCKS = {}

function Draft:block(lines)
  self.left = self.left - 1
  if self.left >= 0 then return self:pick(BLOCKS)(self, lines) end
  local task = self:node(lines, "task")
  return task, task
end

-- A task follows each join, so that a join that never fires shows even where an interrupt avoids the deadlock.
function Draft:close(lines, join)
  local task = self:node(lines, "task")
  say(lines, "%s -> %s", join, task)
  return task
end

function Draft:branches(split_kind, join_kind, lines, before)
  local width = self.left > 3 and self:roll(2) + 1 or 2
  local split, join = self:node(lines, split_kind), self:node(lines, (join_kind:gsub("N", width)))
  for _ = 1, width do
    local first, last = self:block(lines)
    say(lines, "%s -> %s%s; %s -> %s", split, before and self:id "n" .. before or "", first, last, join)
  end
  return split, self:close(lines, join)
end

function Draft:body(start)
  local lines = {}
  local first, last = self:block(lines)
  say(lines, "%s:%s -> %s; %s -> %s:end", self:id "n", start or "start", first, last, self:id "n")
  return ("{\n%s\n}"):format(table.concat(lines, "\n"))
end

for _, kinds in ipairs {
  { "and", "and" },
  { "xor", "xor" },
  { "or", "or" },
  { "and", "or" },
  { "complex", "or" },
  { "and", "complex(count=N)" },
  { "events", "xor", ":catch(timer) -> " },
} do
  BLOCKS[#BLOCKS + 1] = function(self, lines)
    local first, last = self:branches(kinds[1], kinds[2], lines, kinds[3])
    -- An inclusive join fits an exclusive split as well as a parallel one.
    for index = #self.flippable, 1, -1 do
      if kinds[2] == "or" and self.flippable[index] == first .. ":and" then
        table.remove(self.flippable, index)
      end
    end
    return first, last
  end
end

for _, kind in ipairs {
  "sub",
  "transaction",
  "sub(loop)",
  "sub(multi=2)",
  "sub(multi, sequential, completion)",
} do
  BLOCKS[#BLOCKS + 1] = function(self, lines)
    local subprocess = self:node(lines, kind .. " " .. self:body())
    return subprocess, subprocess
  end
end

BLOCKS[#BLOCKS + 1] = function(self, lines) -- a sequence
  local first, middle = self:block(lines)
  local next, last = self:block(lines)
  say(lines, "%s -> %s", middle, next)
  return first, last
end

BLOCKS[#BLOCKS + 1] = function(self, lines) -- a loop
  local merge, split = self:node(lines, "xor"), self:node(lines, "xor")
  local first, last = self:block(lines)
  say(lines, "%s -> %s; %s -> %s -> %s", merge, first, last, split, merge)
  return merge, self:close(lines, split)
end

BLOCKS[#BLOCKS + 1] = function(self, lines) -- a subprocess with a deadline
  local subprocess, merge = self:node(lines, "sub " .. self:body()), self:node(lines, "xor")
  say(lines, "%s -> %s; %s(on=%s, timer) -> %s", subprocess, merge, self:id "n", subprocess, merge)
  return subprocess, self:close(lines, merge)
end

BLOCKS[#BLOCKS + 1] = function(self, lines) -- a subprocess with an event subprocess
  local start = self:pick { "start(timer)", "start(timer, noninterrupting)" }
  local inner = ("{ %s:eventsub %s\n"):format(self:id "n", self:body(start))
  local subprocess = self:node(lines, "sub " .. inner .. self:body():sub(2))
  return subprocess, subprocess
end

BLOCKS[#BLOCKS + 1] = function(self, lines) -- an ad-hoc subprocess
  local inner = {}
  say(inner, "%s -> %s", self:node(inner, "task"), (self:block(inner)))
  self:node(inner, "task")
  local subprocess = self:node(lines, ("adhoc {\n%s\n}"):format(table.concat(inner, "\n")))
  return subprocess, subprocess
end

BLOCKS[#BLOCKS + 1] = function(self, lines) -- a call
  local process = self:id "p"
  say(self.processes, "process %s %s", process, self:body())
  local call = self:node(lines, ("call(calls=%s)"):format(process))
  return call, call
end

function Draft:text(lines)
  return table.concat(lines, "\n") .. "\n" .. table.concat(self.processes, "\n")
end

local function block_model(seed, size)
  local self = draft(seed, size or 4)
  return self:text { "process top " .. self:body() }, self
end

function random_model.blocks(seed, size)
  return (block_model(seed, size))
end

-- Returns nothing if the model has no such gateway.
function random_model.flipped(seed, size)
  local text, self = block_model(seed, size)
  if not self.flippable[1] then return nil end
  local id, kind = self:pick(self.flippable):match "(.*):(.*)"
  return (text:gsub("%f[%w]" .. id .. ":" .. kind, id .. ":" .. (kind == "and" and "xor" or "and"))), id
end

local SIGNALS = { "signal=S", "signal=S", "signal=T" }
local BOUNDARIES = { "timer", "timer", "message", "signal=S", "error", "error=E", "escalation", "cancel" }
local ENDS =
  { "", "", "", "terminate", "error=E", "escalation", "signal=S", "message", "compensate", "cancel" }
local GATEWAYS = { "and", "and", "xor", "xor", "xor", "or", "or", "complex", "events" }
local SUBPROCESSES =
  { "sub", "sub", "sub", "transaction", "sub(loop)", "sub(multi)", "sub(multi, completion)", "adhoc" }

-- Declares an event, and offers it to the message flows if it has a message.
function Draft:event(lines, kind, options, partners)
  local id = self:node(lines, options == "" and kind or ("%s(%s)"):format(kind, options))
  if options:find "message" then table.insert(partners, id) end
  return id
end

function Draft:trigger(options)
  return self:pick(options) .. self:pick { "", ", noninterrupting" }
end

function Draft:loose_activity(lines, depth)
  local choice = self:roll(depth < 2 and 10 or 6)
  if choice == 6 then return self:node(lines, "call(calls=called)") end
  if choice > 6 then
    return self:node(lines, self:pick(SUBPROCESSES) .. " " .. self:loose_scope(depth + 1, ""))
  end
  local task = self:node(lines, choice == 5 and "task(loop)" or "task")
  if choice <= 2 then table.insert(choice == 1 and self.senders or self.receivers, task) end
  return task
end

function Draft:loose_node(lines, depth, nodes)
  local choice = self:roll(10)
  if choice <= 3 then return self:node(lines, self:pick(GATEWAYS)) end
  if choice == 4 then
    local options = self:pick { "timer", "message", self:pick(SIGNALS), "message, signal=S, all" }
    return self:event(lines, "catch", options, self.receivers)
  elseif choice == 5 then
    local options = self:pick { "message", self:pick(SIGNALS), "escalation", "compensate" }
    return self:event(lines, "throw", options, self.senders)
  end
  local activity = self:loose_activity(lines, depth)
  if self:roll(4) == 1 then
    local options = ("on=%s, %s"):format(activity, self:trigger(BOUNDARIES))
    table.insert(nodes.boundaries, self:event(lines, "boundary", options, self.receivers))
  elseif self:roll(5) == 1 then
    say(lines, "%s(on=%s, compensate, handler=%s)", self:id "n", activity, self:node(lines, "task"))
  end
  return activity
end

-- A chain from a start to an end, with further flows between its nodes.
function Draft:loose_scope(depth, start)
  local lines, nodes = {}, { boundaries = {} }
  local previous = self:event(lines, "start", start, self.receivers)
  for index = 1, math.max(1, math.min(self.left, self:roll(depth == 0 and 5 or 3))) do
    self.left = self.left - 1
    nodes[index] = self:loose_node(lines, depth, nodes)
  end
  nodes[#nodes + 1] = self:event(lines, "end", self:pick(ENDS), self.senders)
  for _, node in ipairs(nodes) do
    say(lines, "%s -> %s", previous, node)
    previous = node
  end
  for _ = 2, self:roll(3) do
    local from = self:roll(#nodes - 1)
    local to = self:roll(5) == 1 and self:roll(from) or from + self:roll(#nodes - from)
    say(lines, "%s %s %s", nodes[from], self:pick { "->", "->", "-?>" }, nodes[to])
  end
  for _, boundary in ipairs(nodes.boundaries) do
    say(lines, "%s -> %s", boundary, self:roll(2) == 1 and self:pick(nodes) or self:node(lines, "end"))
  end
  if depth < 2 and self:roll(6) == 1 then
    self:node(
      lines,
      "eventsub "
        .. self:loose_scope(2, self:trigger { "timer", "message", "signal=S", "error", "escalation" })
    )
  end
  return ("{\n%s\n}"):format(table.concat(lines, "\n"))
end

function random_model.untidy(seed, size)
  local self, lines = draft(seed, size or 8), {}
  self.senders, self.receivers = {}, {}
  for index = 1, self:roll(3) do
    local start = index == 1 and "" or self:pick { "", "", "message", "signal=S", "timer" }
    say(lines, "process %s %s", self:id "p", self:loose_scope(0, start))
  end
  if self:text(lines):find "calls=called" then say(lines, "process called %s", self:loose_scope(2, "")) end
  for _, receiver in ipairs(self.senders[1] and self.receivers or {}) do
    if self:roll(5) > 1 then say(lines, "%s ~> %s", self:pick(self.senders), receiver) end
  end
  return self:text(lines)
end

-- What can be added at a task; OTHER is a second task, anywhere in the model.
local FAULTS = {
  "TASK ~> OTHER",
  "TASK ~> OTHER",
  "TASK -> NEW:end(terminate)",
  "TASK -?> NEW:end(error=E)",
  "TASK -> NEW:throw(signal=S)",
  "TASK -> NEW:catch(signal=S)",
  "TASK -> NEW:throw(escalation)",
  "NEW(on=TASK, signal=S) -> NEW_end:end",
  "NEW(on=TASK, timer, noninterrupting) -> TASK",
  "NEW(on=TASK, message) -> NEW_end:end; OTHER ~> NEW",
  "NEW:eventsub { NEW_start:start(signal=S, noninterrupting) -> NEW_task }",
  "NEW:eventsub { NEW_start:start(error) -> NEW_task }",
}

function random_model.spoilt(seed, size)
  local text, self = block_model(seed, size)
  for _ = 1, self:roll(4) do
    local task, other = self:pick(self.tasks), self:pick(self.tasks)
    local fault = task.lines == other.lines and task ~= other and "TASK -> OTHER" or self:pick(FAULTS)
    fault = fault:gsub("%u%u%u+", { TASK = task.id, OTHER = other.id, NEW = self:id "n" })
    text = text:gsub("%f[%w]" .. task.id .. ":task", "%0; " .. fault, 1)
  end
  if self:roll(3) == 1 then
    local sender = self:pick(self.tasks).id
    text = ("%s\nprocess served { asked:start(message) -> serve }\n%s ~> asked"):format(text, sender)
  end
  return text
end

return random_model
