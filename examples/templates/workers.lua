-- The tasks of a lane share a pool of workers: a task starts only while one is free.
--
--   bpmnlua check examples/templates/quote.bpmn --templates examples/templates/workers.lua
--
-- A lane says how many it has with an attribute `workers` in any namespace; the option is for the others.
local workers = { extends = "standard" }

workers.options = {
  workers = { default = 1, min = 1, max = 4, help = "workers of a lane that gives no number" },
  activities = { values = { "two-step" } }, -- an atomic task would never keep its worker busy
}

-- A Token, so that whatever clears an instance frees its workers too.
workers.types = { Busy = { extends = "Token", attributes = { lane = "string" } } }

---Notes the lanes below an XML element. A task in nested lanes belongs to the innermost.
---@param xml table
---@param rules table
local function read_lanes(xml, rules)
  if xml.name == "lane" then
    local lane = { id = xml.attributes.id, name = xml.attributes.name or xml.attributes.id, line = xml.line }
    lane.size = math.tointeger(tonumber(xml:attribute "workers" or rules.options.workers))
    if not lane.size or lane.size < 1 then rules:refuse(lane, "the lane %s needs at least one worker") end
    rules.lanes[lane.name] = lane
    for _, member in ipairs(xml:children "flowNodeRef") do
      local node = rules.model:element(member.text:match "%S+" or "")
      if node and node.kind:find "[Tt]ask$" then rules.lane_of[node] = lane end
    end
  end
  for _, child in ipairs(xml) do
    read_lanes(child, rules)
  end
end

-- Every rule that starts, ends or interrupts a task uses these three verbs, whichever template makes it.
function workers.vocabulary(context, inherited)
  local rules = inherited(context)
  rules.lanes, rules.lane_of = {}, {}
  read_lanes(context.model:xml(), rules)

  local Instance = rules.Instance
  local start = Instance.start
  function Instance:start(task, ...)
    local lane, busy = rules.lane_of[task], {}
    if lane then
      for index = 1, lane.size do
        busy[index] = self.builder:forbid_node("Busy", { lane = lane.id })
      end
      self.rule:distinct("forbid", busy) -- forbidden only all together
      self.builder:add_child(self.node, "tokens", "Busy", { position = task.id, lane = lane.id })
    end
    return start(self, task, ...)
  end

  for _, name in ipairs { "finish", "interrupt" } do
    local verb = Instance[name]
    Instance[name] = function(self, task)
      local lane = rules.lane_of[task]
      if lane then
        self.builder:delete_child(self.node, "tokens", "Busy", { position = task.id, lane = lane.id })
      end
      return verb(self, task)
    end
  end
  return rules
end

workers.atoms = {
  busy = {
    help = 'busy("Lane")',
    count = function(query, least, name)
      local lane = query.system.vocabulary.lanes[name] or query:fail(("there is no lane '%s'"):format(name))
      local rule = query:rule()
      for _ = 1, least do
        rule:context_node("Busy", { lane = lane.id })
      end
    end,
  },
}

return workers
