local bpmnlua = require "bpmnlua"
local generate = require "bpmnlua.bpmn.generate"
local notation = require "spec.support.notation"
local replay = require "spec.support.replay"

local function compile(text, semantics)
  return bpmnlua.load(notation.source(text)):compile { semantics = semantics or "paper" }
end

local function states(text)
  local report = compile(text):explore { engine = "forest" }
  assert.is_true(report.complete)
  return report.states
end

-- The properties that do not hold, each with its elements if it is about activities or end events.
local function findings(system, properties)
  local found = {}
  for _, property in ipairs(system:check(properties).properties) do
    if property.verdict == "violated" then replay(system, property) end
    local listed = property.name == "no-dead-activities" and " " .. table.concat(property.elements, ",") or ""
    if property.verdict ~= "holds" then
      found[#found + 1] = property.name .. (property.verdict == "unknown" and "?" or listed)
    end
  end
  return table.concat(found, "; ")
end

local function holds(text, formula)
  return compile(text):check({ bpmnlua.ctl(formula) }).properties[1].verdict == "holds"
end

-- Each is what differs, a model, its findings under `paper`, and those under `standard`.
local DIFFERENCES = {
  {
    "fires all none start events together",
    "start -> and -> a -> end; start2 -> and",
    "",
    "option-to-complete; no-dead-activities a",
  },
  {
    "fires those of a subprocess together too",
    "start -> sub { start2 -> and -> a; start3 -> and } -> end",
    "",
    "option-to-complete; no-dead-activities a",
  },
  {
    "loses a message whose receiver is not ready",
    "pool p { start -> send -> end }; pool q { start2 -> a -> receive -> end2 }; send ~> receive",
    "option-to-complete",
    "",
  },
  {
    "takes no message from the environment",
    "pool p { start -> receive -> end }; pool q { start2(message) -> a }; pool outside; outside ~> receive",
    "option-to-complete; no-dead-activities receive,a",
    "",
  },
  {
    "leaves plain tasks out of messaging",
    "pool p { start -> xor -> a; xor -> end }; pool q { start2 -> b -> end2 }; a ~> b",
    "",
    "option-to-complete",
  },
  {
    "lets a catch event discard the other messages",
    [[pool p { start -> and -> catch(message) -> end; and -> catch2(message) -> end2; and -> throw(signal=go) }
      pool q { start2(signal=go) -> end3(message) }; end3 ~> catch; end3 ~> catch2]],
    "option-to-complete",
    "",
  },
  {
    "counts the Camunda property as instantiate",
    "pool p { start -> end(message) }; pool q { receive(property=instantiate) -> a; b }; end ~> receive",
    "no-dead-activities b",
    "",
  },
  {
    "counts it on an event-based gateway",
    "pool p { start -> send }; pool q { events(property=instantiate) -> receive -> a; b }; send ~> receive",
    "no-dead-activities b",
    "",
  },
  {
    "lets an inclusive join wait for the recorded subset",
    "start -> or1 -> xor -> or2 -> end; xor -> end2; or1 -> a -> or2",
    "option-to-complete",
    "",
  },
  { "asks that every run ends", "start -> xor -> a -> xor2 -> xor; xor2 -> end", "option-to-complete", "" },
  {
    "counts two tokens at a task as unsafe",
    "start -> and -> a; and -> a",
    "safeness",
    "",
  },
  {
    "counts an end event across instances",
    "start -> and -> sub { start2 -> end }; and -> sub",
    "proper-completion",
    "",
  },
  {
    "asks that each activity completes",
    "start -> s { start2 -> end(error) } -> end2; x(on=s, error) -> end3",
    "no-dead-activities s",
    "",
  },
}

describe("the paper semantics", function()
  for _, case in ipairs(DIFFERENCES) do
    it(case[1], function()
      assert.same(
        { case[3], case[4] },
        { findings(compile(case[2])), findings(compile(case[2], "standard")) }
      )
    end)
  end

  it("has the article's rules, states and transitions for parallel branches", function()
    for branches, counts in pairs { [1] = { 8, 7, 7 }, [3] = { 12, 31, 59 }, [7] = { 20, 2191, 10211 } } do
      for _, engine in ipairs { "forest", "general" } do
        local system = bpmnlua.load({ text = generate.parallel(branches) }):compile { semantics = "paper" }
        local report = system:explore { engine = engine }
        assert.same(counts, { report.rules, report.states, report.transitions })
      end
    end
  end)

  it("finds the two errors of the order handling", function()
    local function order_handling(variant)
      return findings(
        bpmnlua.load("examples/order-handling" .. variant .. ".bpmn"):compile { semantics = "paper" }
      )
    end
    assert.equal("", order_handling "")
    assert.equal("safeness; proper-completion", order_handling "-exclusive-merge")
    assert.equal("option-to-complete; no-dead-activities Ship_goods", order_handling "-exclusive-split")
  end)

  it("terminates an instance in a step of its own, and keeps it", function()
    assert.equal(3, states "start -> end")
    local system = compile "start -> end"
    local walk = system:walk()
    walk:step "end"
    assert.matches("terminates", walk:enabled()[1].text)
    walk:step "Terminate"
    assert.equal("terminated", walk:state().roots[1].edges[1].target.attributes.position)
    assert.is_true(holds("start -> end", 'running("main") & AF (terminated("main") & !running("main"))'))
  end)

  it("ends a subprocess only after it has terminated", function()
    assert.equal(7, states "start -> sub { start2 -> end2 } -> end")
  end)

  it("lets a terminate end event terminate at once", function()
    assert.equal(2, states "start -> end(terminate)")
    assert.equal(
      "",
      findings(compile "start -> sub { start2 -> end(terminate); start2 -> catch(message) } -> a")
    )
  end)

  it("begins source tasks already running", function()
    assert.equal(4, states "a -> end")
  end)

  it("starts a process within the rule of its sender or thrower, without a bound", function()
    for _, trigger in ipairs { "message", "signal=S" } do
      local text = ("pool p { start -> throw1(T) -> throw2(T) -> throw3(T) }; pool q { start2(T) -> a }"):gsub(
        "T",
        trigger
      )
      text = text .. "; throw1 ~> start2; throw2 ~> start2; throw3 ~> start2"
      assert.is_true(holds(text, 'AX running("q") & EF running("q") >= 3'))
    end
  end)

  it("cuts the search where instances or messages pile up", function()
    local loop = "pool p { start -> xor -> send -> xor }; "
    for _, receiver in ipairs {
      "pool q { start2(message) }; send ~> start2",
      "pool q { start2 -> a; x(on=a, message) }; send ~> x",
    } do
      assert.equal("cut", compile(loop .. receiver):explore({ max_states = 10000 }).stopped)
    end
  end)

  it("lets a receive task take its message when it starts", function()
    local text = "pool p { start -> end(message) }; pool q { start2 -> receive }; end ~> receive"
    assert.is_true(
      holds(text, 'EF message("end_to_receive") & AG (at("receive") -> !message("end_to_receive"))')
    )
  end)

  it("keeps a message for a boundary event until its activity runs", function()
    local text =
      "pool p { start -> end(message) }; pool q { start2 -> a -> b; x(on=b, message) -> c }; end ~> x"
    assert.is_true(holds(text, 'EF (at("a") & message("end_to_x") & EF at("c"))'))
  end)

  it("lets a timer interrupt a subprocess only until it has terminated", function()
    local walk = compile("start -> s { start2 -> end }; x(on=s, timer)"):walk()
    for _, step in ipairs { "s", "end", "Terminate" } do
      walk:step(step)
    end
    assert.same({ 1, "s" }, { #walk:enabled(), walk:enabled()[1].element })
  end)

  it("starts an event subprocess until its scope has terminated", function()
    local text =
      "pool p { start -> end(message) }; pool q { start2 -> end2; eventsub { start3(message) -> a } }; end ~> start3"
    assert.is_true(holds(text, 'EF (at("end") & !at("end2") & EF at("a"))'))
    assert.equal("no-undelivered-messages", findings(compile(text), { "no-undelivered-messages" }))
  end)

  it("moves a token onto an event-based gateway first", function()
    assert.equal(4, states "start -> events -> catch(timer)")
  end)

  it("pairs nested inclusive gateways, and says where it cannot", function()
    local nested = compile "start -> or1 -> or2 -> a -> or3 -> or4 -> end; or2 -> b -> or3; or1 -> c -> or4"
    assert.same({ "", 0 }, { findings(nested), #nested.warnings })
    local unpaired = compile "start -> and -> a -> or -> end; and -> b -> or"
    assert.same({ "", "unpaired-join" }, { findings(unpaired), unpaired.warnings[1].code })
  end)

  it("keeps the templates of elements that the article does not cover", function()
    for _, text in ipairs {
      "start -> sub(multi=2) { start2 -> a } -> call(calls=p) -> end; process p { start3 -> b }",
      "start -> adhoc { a; b } -> end",
      "start -> t:transaction { a -> end; x(on=a, compensate, handler=undo) }; y(on=t, cancel) -> b",
      "start -> a -> end(compensate); x(on=a, compensate, handler=undo)",
      "start(timer) -> a; x(on=a, timer, noninterrupting) -> b; eventsub { start2(timer) -> c }",
    } do
      assert.equal("", findings(compile(text)), text)
    end
  end)
end)
