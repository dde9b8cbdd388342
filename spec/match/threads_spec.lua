local kripke = require "spec.support.kripke"
local tiny = require "spec.support.tiny_grammar"

local function counts(grammar, threads)
  local report = kripke.system_of(grammar:build()):explore { engine = "general", threads = threads }
  assert.is_true(report.complete)
  return { report.states, report.transitions, report.final_states }
end

describe("the general matcher on several threads #threads", function()
  it("finds the 1044 simple graphs on seven nodes", function()
    local grammar = tiny.grammar((":A "):rep(7), { "a:A b:A !a-e>b +a-e>b +b-e>a" }, { injective = true })
    -- A graph and its complement have 21 missing edges between them, each matched both ways round.
    assert.same({ 1044, 1044 * 21, 1 }, counts(grammar, 4))
  end)

  it("makes strings one thread at a time", function()
    local grammar = tiny.grammar("a:A a.word=x", {})
    for _, letter in ipairs { "a", "b" } do
      local rule = grammar:rule(letter)
      local node, word = rule:context_node "A", rule:variable "string"
      rule:delete_edge(node, "word", word)
      rule:test("le", rule:compute("length", word), 12)
      rule:add_edge(node, "word", rule:compute("concat", word, letter))
    end
    assert.same({ 2 ^ 13 - 1, 2 ^ 13 - 2, 2 ^ 12 }, counts(grammar, 4))
  end)
end)
