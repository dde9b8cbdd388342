-- Loop and multi-instance activities. The iterations of a body are children of a box, which stands for the
-- whole activity; a sequential one keeps a mark for each iteration still to come. The iterations of a task
-- cannot be told apart, so it stays one token.
local loops = {}

---@param box bpmn.Instance
---@param activity table
---@return bpmn.Instance
local function add_iteration(box, activity)
  return box:enter(activity, box.rule.rules:place(activity, "iteration").id)
end

---How many iterations an activity can begin with.
---@param loop table
---@param most integer
---@return integer[]
local function counts(loop, most)
  if loop.kind == "standard" then return loop.test_before and { 1, 0 } or { 1 } end
  if loop.cardinality then return { math.max(0, math.min(loop.cardinality, most)) } end
  local all = {}
  for count = 1, most do
    all[count] = count
  end
  return all
end

---Fills the box of an activity that starts.
---@param box bpmn.Instance
---@param activity table
function loops.begin(box, activity)
  local rule, loop = box.rule, activity.loop
  local rules = rule.rules
  local starts = rules.wiring:beginnings(rules.wiring:body(activity))
  for index = 1, rule:choose(counts(loop, rules.options.instances)) do
    if index > 1 and loop.sequential then
      box:mark(rules:place(activity, "remaining"))
    else
      -- Iterations are interchangeable, so each starts no earlier in the list than the one before.
      local start = starts[1] and rule:choose(starts)
      while starts[1] ~= start do
        starts = { table.unpack(starts, 2) }
      end
      add_iteration(box, activity):begin(start)
    end
  end
end

---A rule in which one iteration has ended and leaves the box.
---@param activity table
---@param action string
---@param rules bpmn.Rules
---@param next? fun(box: bpmn.Instance)
local function after_iteration(activity, action, rules, next)
  rules:each(activity, action, function(rule)
    local box = rule:instance("context", "", activity.id)
    local iteration =
      box:child("delete", rules.wiring:body(activity).id, rules:place(activity, "iteration").id)
    iteration:idle()
    iteration:drop "Mark"
    if rules.wiring.compensates then
      require("bpmnlua.templates.bpmn.standard.records").keep(box, activity, iteration)
    end
    if next then next(box) end
  end)
end

---@param activity table
---@param rules bpmn.Rules
local function multi_instance(activity, rules)
  local loop, remaining = activity.loop, rules:place(activity, "remaining")
  if (loop.cardinality or math.huge) > rules.options.instances then rules:note("iterations", activity) end
  after_iteration(activity, "iterate", rules, loop.sequential and function(box)
    box:unmarked(remaining)
  end)
  if loop.sequential then
    after_iteration(activity, "repeat", rules, function(box)
      box:unmark(remaining)
      add_iteration(box, activity):begin()
    end)
  end
  if loop.completion_condition then
    after_iteration(activity, "stop", rules, function(box)
      box:drop("Note", remaining.id)
      box:clear(rules.wiring:nesting():depth_of(activity))
    end)
  end
end

---@param task table
---@param rules bpmn.Rules
local function repeat_task(task, rules)
  local rule = rules:new(task, "repeat")
  local holder = rules.wiring:shape(task) == "boxed" and rule:instance("context", "", task.id)
    or rule:running(task.scope)
  holder:take(task)
  holder:put(task)
end

---The steps between the start and the end of the whole activity.
---@param activity table
---@param rules bpmn.Rules
function loops.template(activity, rules)
  local shape, standard = rules.wiring:shape(activity), activity.loop.kind == "standard"
  if shape == "iterated" and standard then
    after_iteration(activity, "iterate", rules)
    after_iteration(activity, "repeat", rules, function(box)
      add_iteration(box, activity):begin()
    end)
  elseif shape == "iterated" then
    multi_instance(activity, rules)
  elseif shape ~= "body" and standard then
    repeat_task(activity, rules)
  end
end

return loops
