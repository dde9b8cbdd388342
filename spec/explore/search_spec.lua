local bpmnlua = require "bpmnlua"
local generate = require "bpmnlua.bpmn.generate"
local kripke = require "spec.support.kripke"
local notation = require "spec.support.notation"
local report = require "bpmnlua.report"

local function branches(count, options)
  return bpmnlua.load({ file = "wide.bpmn", text = generate.parallel(count) }):compile(options)
end

-- Six counters from 0 to 5, whose values are new kinds of node while the threads run.
local function counters()
  local grammar = require("bpmnlua.builder").grammar { name = "counters" }
  for name = 1, 6 do
    grammar:start():node("Counter", { name = name, value = 0 })
  end
  local up = grammar:rule "up"
  local counter, old = up:context_node "Counter", up:variable "int"
  up:delete_edge(counter, "value", old)
  up:test("lt", old, 5)
  up:add_edge(counter, "value", up:compute("add", old, 1))
  local full = grammar:rule "full"
  full:context_node("Counter", { name = 1, value = 5 })
  full:context_node("Counter", { name = 6, value = 5 })
  full:context_node("Counter", { name = 3, value = 5 })
  return kripke.system_of(grammar)
end

describe("a search gives the same report on any number of threads #threads", function()
  local function assert_same(run)
    local alone = run(1)
    for _, threads in ipairs { 2, 5 } do
      assert.are.equal(report.json(alone), report.json(run(threads)))
    end
    return alone
  end

  it("when it explores", function()
    local result = assert_same(function(threads)
      return branches(10, { semantics = "paper" }):explore { threads = threads }
    end)
    assert.are.same({ 59053, 393665, 1 }, { result.states, result.transitions, result.final_states })
  end)

  it("when it stops at a limit", function()
    local result = assert_same(function(threads)
      return branches(11):explore { threads = threads, max_states = 50000 }
    end)
    assert.are.same({ 50000, "max-states" }, { result.states, result.stopped })
  end)

  for _, engine in ipairs { "forest", "general" } do
    it("when values are computed, with the trace, on the " .. engine .. " matcher", function()
      local result = assert_same(function(threads)
        return counters():check(
          { { ctl = "AG !full" } },
          { threads = threads, engine = engine, reduce = false }
        )
      end)
      assert.are.equal(15, #result.properties[1].trace)
    end)
  end

  it("when it is reduced", function()
    local lines = { "start -> and1;  xor1 -> a -> b -> c -> d -> e -> f -> g -> h -> end" }
    for branch = 1, 6 do
      lines[branch + 1] = ("and1 -> t%d -> xor1"):format(branch)
    end
    local result = assert_same(function(threads)
      local system = bpmnlua.load(notation.source(table.concat(lines, "\n"))):compile { max_tokens = 8 }
      return system:check(nil, { threads = threads, max_states = 20000 })
    end)
    assert.is_true(result.reduced)
  end)
end)

describe("a search of an infinite system", function()
  it("stops at its limit on memory", function()
    assert.are.equal("max-memory", kripke.counter(1):explore({ max_memory = 4 << 20 }).stopped)
  end)

  it("stops at its limit on time", function()
    assert.are.equal("timeout", kripke.counter(1):explore({ timeout = 0.05 }).stopped)
  end)

  it("stops when the progress function says so", function()
    local seen
    local function progress(counts)
      seen = counts.states
      return false
    end
    local result = kripke.counter(1):explore { progress = progress }
    assert.are.same({ "interrupted", seen }, { result.stopped, result.states })
  end)
end)
