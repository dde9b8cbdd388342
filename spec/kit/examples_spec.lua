local bpmnlua = require "bpmnlua"
local notation = require "spec.support.notation"

local QUOTE = "examples/templates/quote.bpmn"

local function holds(system, property)
  local verdict =
    system:check({ property:find " " and bpmnlua.ctl(property) or property }).properties[1].verdict
  assert.not_equal("unknown", verdict)
  return verdict == "holds"
end

describe("the pool of workers", function()
  local function compile(source, size)
    return bpmnlua.load(source):compile { templates = "examples/templates/workers.lua", workers = size }
  end

  local function in_one_lane(chains, tasks)
    local lane = '<laneSet><lane id="L">'
      .. tasks:gsub("%w+", "<flowNodeRef>%0</flowNodeRef>")
      .. "</lane></laneSet>"
    return { text = notation.xml(chains):gsub("</[%w:]*process>", lane .. "%0", 1) }
  end

  it("finds the deadlock of a clerk who waits for her own request", function()
    assert.is_true(bpmnlua.load(QUOTE):compile():check().ok)
    assert.is_false(holds(compile(QUOTE, 1), "option-to-complete"))
    assert.is_true(compile(QUOTE, 2):check().ok)
  end)

  it("runs as many tasks at once as there are workers", function()
    local system = compile(in_one_lane("start -> and1 -> a; and1 -> b; and1 -> c", "a b c"), 2)
    assert.is_true(
      holds(system, 'EF(at("a") & at("c")) & AG(busy("L") <= 2 & !(at("a") & at("b") & at("c")))')
    )
  end)

  it("gets its worker back from an interrupted task", function()
    local chains = "start -> s:sub { start2 -> a; t1(on=a, timer) -> b } -> c; t2(on=s, timer) -> c"
    assert.is_true(compile(in_one_lane(chains, "a b c"), 1):check().ok)
  end)
end)

describe("service tasks that fail", function()
  local function compile(source)
    return bpmnlua.load(source):compile { templates = "examples/templates/retries.lua" }
  end

  it("have the tries of their extension element", function()
    local system = compile(QUOTE)
    assert.is_true(holds(system, 'EF(failures("Store quote") == 2) & AG(failures("Store quote") <= 2)'))
    assert.same({ "Store" }, system:check({ "no-incidents" }).properties[1].elements)
    assert.is_false(holds(system, "option-to-complete"))
  end)

  it("are sound with an error boundary event, and begin afresh in a loop", function()
    local system = compile(notation.source "start -> s:service -> end; oops(on=s, error) -> mend -> s")
    assert.is_true(system:check().ok)
    assert.is_true(holds(system, 'EF(failures("s") == 3) & AG(at("mend") -> failures("s") == 0)'))
  end)
end)
