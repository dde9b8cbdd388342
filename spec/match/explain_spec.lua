local engine = require "bpmnlua.core.engine"
local tiny = require "spec.support.tiny_grammar"

local function explanation(grammar)
  grammar:build()
  local matcher = assert(engine.matcher(grammar, "general"))
  return matcher:explain(matcher:start(), "r1")
end

local function why_not(start, rule)
  return explanation(tiny.grammar(start, { rule }, { injective = true }))
end

describe("why a rule has no match", function()
  it("is nothing if it has one", function()
    assert.is_nil(why_not(":A", "-:A"))
  end)

  it("names a missing node", function()
    assert.equal('there is no T {at = "p", hot}', why_not("t:T t.at=p", "t:T t.at=p t.hot"))
  end)

  it("names where it is missing", function()
    local reason = why_not("a:A a.n=1 t:T", "a:A a.n=1 -t:T a-has>t")
    assert.equal("there is no T with an edge has from the A {n = 1}", reason)
  end)

  it("says when there are too few", function()
    assert.equal("there is no further A", why_not(":A", ":A :A"))
    assert.equal("there are fewer than 3 of A", why_not(":A :A", ":A :A :A"))
  end)

  it("names the forbidden thing", function()
    assert.equal(
      "forbidden, but present: B with an edge e from the A",
      why_not("a:A b:B a-e>b", "a:A !b:B a-e>b")
    )
    assert.equal("forbidden, but present: A with the flag hot", why_not("a:A a.hot", "a:A !a.hot"))
  end)

  it("follows quantifiers", function()
    local reason = why_not("a:A b:B a-e>b :A", "forall{ a:A exists{ -b:B a-e>b } }")
    assert.equal("for some A, there is no B with an edge e from the A", reason)
    assert.equal("there is no C", why_not(":A", "forall_some{ :A forall_some{ :C } }"))
  end)

  it("names a missing attribute, and a test that fails", function()
    local function counting(start)
      local grammar = tiny.grammar(start, {})
      local rule = grammar:rule "r1"
      local value = rule:variable "int"
      rule:context_edge(rule:context_node "A", "n", value)
      rule:test("lt", rule:compute("add", value, 1), 3)
      return explanation(grammar)
    end
    assert.equal("there is no attribute n on the A", counting ":A")
    assert.equal("not true: lt(add(n, 1), 3)", counting "a:A a.n=2")
  end)
end)
