local bpmnlua = require "bpmnlua"
local net = require "spec.support.net"
local raised = require "spec.support.raised"
local shell = require "spec.support.shell"

local function rules_of(steps)
  local names = {}
  for index, step in ipairs(steps) do
    names[index] = step.rule
  end
  return table.concat(names, " ")
end

describe("a walk", function()
  local system, walk
  before_each(function()
    system = bpmnlua.load(net("p=1 q r", "t: p -> q", "u: q -> p", "v: q -> r")):compile()
    walk = system:walk()
  end)

  it("steps by number or name, back and forward", function()
    assert.same({ { rule = "t", element = "t", elements = { "t" }, text = "t" } }, walk:enabled())
    assert.equal("r: 1", walk:step(1):step("v"):describe())
    assert.equal("u v", rules_of(walk:back():enabled()))
    assert.same({ 1, 2 }, walk:back(9):forward(9):choices())
    assert.equal("t u", rules_of(walk:back():step("u"):forward():trace()))
    assert.equal("p", walk:state().nodes[1].attributes.place)
  end)

  it("prints where it is", function()
    assert.equal(
      "After step 1 of 2 (t):\n  q: 1\nEnabled:\n  1  u\n> 2  v",
      tostring(system:walk({ 1, 2 }):back())
    )
    assert.equal("After step 2 (v):\n  r: 1\nNothing is enabled.", tostring(system:walk { 1, 2 }))
  end)

  it("stays where it is after a bad choice", function()
    assert.matches("there is no step 2; 1 are enabled", raised(walk.step, walk, 2))
    assert.matches("'v' is not enabled", raised(walk.step, walk, "v"))
    assert.matches("no rule or element has the name or id 'nothing'", raised(walk.step, walk, "nothing"))
    assert.matches("choice 2: there is no step 7", raised(system.walk, system, { 1, 7 }))
    assert.same({}, walk:choices())
  end)

  it("goes through an infinite space", function()
    walk = bpmnlua.load(net("p q", "t: -> p", "u: p -> q")):compile():walk()
    assert.equal(200, #walk:random(200, 1):choices())
    assert.same(walk:choices(), walk.system:walk():random(200, 1):choices())
    assert.not_same(walk:choices(), walk.system:walk():random(200, 2):choices())
    assert.equal("q: 3", walk:back(200):seek('tokens("q") == 3'):describe())
  end)

  it("seeks from where it is, or says that nothing was found", function()
    assert.equal("t v", rules_of(walk:step(1):seek('tokens("r") >= 1'):trace()))
    local found, reason = walk:seek "t"
    assert.same({ nil, "string", 2 }, { found, type(reason), #walk:trace() })
  end)

  it("follows a counterexample, a report, or names", function()
    local report = system:check()
    assert.equal("t v", rules_of(walk:follow(report.properties[1]):forward(9):trace()))
    assert.same({}, walk:follow(report):trace())
    assert.equal("q: 1", walk:follow({ "t", { rule = "u" }, "t" }):forward(3):describe())
    assert.matches("step 2 of the run is not enabled", raised(walk.follow, walk, { "t", "t" }))
    assert.matches("has no run", raised(walk.follow, walk, report.properties[2]))
    walk:follow(system:check { bpmnlua.ltl "F !(t | u)" })
    assert.matches("which loops back to step", tostring(walk:forward(99)))
  end)

  it("shows rules, and why they are not enabled", function()
    assert.equal(walk:rule "t", walk:rule(1))
    assert.matches('Token.*"q"', walk:why_not "v")
    assert.equal("t is enabled, as step 1", walk:why_not "t")
    assert.matches("no step has been taken", raised(walk.rule, walk))
    assert.equal(walk:rule "t", walk:step(1):rule())
  end)

  it("numbers the steps of one rule by their targets, whatever has been added", function()
    local any = {
      finish = function(_, rules)
        rules.grammar:rule("any"):delete_node "Token"
      end,
    }
    system = bpmnlua.load(net "c=1 a=1 b=1"):compile { templates = any }
    assert.equal("a: 1\nb: 1", system:walk({ 1 }):describe())
    assert.matches("fits the steps 1, 2, 3", raised(walk.step, system:walk(), "any"))
    assert.equal("a: 1", system:walk():seek('tokens("b") == 0 & tokens("c") == 0'):describe())
    assert.equal("a: 1\nb: 1", system:walk({ 1 }):describe())
  end)

  it("reloads templates, and keeps as much of its way as it can", function()
    local folder <close> = shell.folder()
    local file = folder:write("mine.lua", "return {}")
    walk = system.model:compile({ templates = file }):walk { 1, 2 }
    assert.equal("t v", rules_of(walk:reload():trace()))
    folder:write("mine.lua", "return {")
    assert.matches("mine.lua:1:", raised(walk.reload, walk))
    assert.equal("t v", rules_of(walk:trace()))
    folder:write(
      "mine.lua",
      "return { templates = { transition = function(t, r, f) if t.id ~= 'v' then f(t, r) end end } }"
    )
    assert.same({ "t", "u" }, { rules_of(walk:reload():trace()), rules_of(walk:enabled()) })
  end)
end)
