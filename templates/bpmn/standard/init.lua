-- The standard semantics of BPMN: chapter 13 of the specification, as docs/semantics.md words it.
-- A family of templates is loaded when a model first uses it.

---@param module string Below `bpmnlua.templates.bpmn`.
---@param name string
---@return function
local function lazy(module, name)
  local entry
  return function(...)
    entry = entry or require("bpmnlua.templates.bpmn." .. module)[name]
    return entry(...)
  end
end

---@param name string
---@param default boolean
---@param description string
---@param goal table|function
---@return table
local function property(name, default, description, goal)
  return {
    name = name,
    default = default,
    description = description,
    goal = type(goal) == "function" and goal or function()
      return goal
    end,
    explain = function(...)
      return require("bpmnlua.templates.bpmn.findings").explain[name](...)
    end,
  }
end

---@param default integer
---@param min integer
---@param help string
---@return table
local function bound(default, min, help)
  return { default = default, min = min, max = 64, help = help }
end

local activity = lazy("standard.activities", "activity")
local throw = lazy("standard.throw_events", "throw")
local leaf = { attributes = { position = "string" } }
local propositions = require "bpmnlua.templates.bpmn.propositions"

return {
  injective = false,
  options = {
    messages = {
      default = "buffered",
      values = { "buffered", "ready" },
      help = "ready drops a message whose receiver is not waiting",
    },
    message_capacity = bound(2, 1, "undelivered messages that a message flow holds"),
    instances = bound(2, 1, "live instances of a process, an event subprocess or a multi-instance activity"),
    repeats = bound(1, 0, "firings of a non-interrupting event from the environment, per activation"),
    activities = {
      default = "two-step",
      values = { "two-step", "atomic" },
      help = "atomic runs a task in one step where nothing can observe it running",
    },
    max_tokens = bound(
      4,
      1,
      "states with more tokens at a place, sibling instances or nested calls are cut off"
    ),
  },
  types = {
    Instance = {
      attributes = { scope = "string", activity = "string" },
      edges = { tokens = "Token", marks = "Mark", children = "Instance" },
      flags = { "called" },
    },
    Token = { abstract = true, attributes = leaf.attributes },
    FlowToken = { extends = "Token" },
    NodeToken = { extends = "Token" },
    Mark = { abstract = true, attributes = leaf.attributes },
    Note = { extends = "Mark" },
    Ended = { extends = "Mark" },
    Compensable = { extends = "Mark" },
    Message = leaf,
    Pending = leaf,
  },
  vocabulary = function(context)
    return require("bpmnlua.templates.bpmn.vocabulary").extend().new(context)
  end,
  start = lazy("standard.processes", "start_graph"),
  templates = {
    process = lazy("standard.processes", "process"),
    participant = false,
    sequenceFlow = false,
    messageFlow = false,
    task = activity,
    userTask = activity,
    manualTask = activity,
    serviceTask = activity,
    scriptTask = activity,
    businessRuleTask = activity,
    sendTask = activity,
    receiveTask = activity,
    callActivity = activity,
    subProcess = activity,
    transaction = activity,
    adHocSubProcess = lazy("standard.activities", "ad_hoc"),
    startEvent = lazy("standard.catch_events", "start"),
    intermediateCatchEvent = lazy("standard.catch_events", "intermediate"),
    boundaryEvent = lazy("standard.catch_events", "boundary"),
    intermediateThrowEvent = throw,
    endEvent = throw,
    exclusiveGateway = lazy("standard.gateways", "exclusive"),
    parallelGateway = lazy("standard.gateways", "parallel"),
    eventBasedGateway = lazy("standard.gateways", "event_based"),
    inclusiveGateway = lazy("standard.inclusive", "gateway"),
    complexGateway = lazy("standard.complex", "gateway"),
  },
  finish = lazy("standard.conditions", "finish"),
  conditions = {
    Unsafe = lazy("standard.conditions", "unsafe"),
    AllTerminated = lazy("standard.conditions", "all_terminated"),
    EndedTwice = lazy("standard.conditions", "ended_twice"),
    MessageWaiting = lazy("standard.conditions", "message_waiting"),
    TooManyTokens = lazy("standard.conditions", "too_many_tokens"),
    TooManyInstances = lazy("standard.conditions", "too_many_instances"),
    TooManyCalls = lazy("standard.conditions", "too_many_calls"),
  },
  properties = {
    property("safeness", true, "no instance has two tokens on one sequence flow", { never = "Unsafe" }),
    property("option-to-complete", true, "every run can still end", { always_reachable = "AllTerminated" }),
    property("proper-completion", true, "no instance reaches an end event twice", { never = "EndedTwice" }),
    property(
      "no-dead-activities",
      true,
      "every activity can start",
      lazy("standard.conditions", "each_starts")
    ),
    property("always-terminates", false, "every run ends", { eventually = "AllTerminated" }),
    property(
      "no-undelivered-messages",
      false,
      "no run ends with a message waiting",
      { never_at_end = "MessageWaiting" }
    ),
  },
  atoms = propositions.atoms,
  proposition = propositions.proposition,
  describe = lazy("findings", "describe"),
  describe_step = lazy("findings", "describe_step"),
}
