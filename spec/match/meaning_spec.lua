local builder = require "bpmnlua.builder"
local counts_of = require "spec.support.grammar_counts"
local tiny = require "spec.support.tiny_grammar"

local INJECTIVE = { injective = true }
local HOLDS, FAILS = { r1 = 1 }, {}

local function gives(expected, start, rule, options)
  assert.same(expected, tiny.outcome(tiny.grammar(start, { rule }, options)))
end

describe("a negative condition", function()
  it("is one where forbidden nodes are connected", function()
    local rule = "a:A !b:B !c:C a-e>b b-e>c"
    gives(HOLDS, "a:A b:B :C a-e>b", rule)
    gives(FAILS, "a:A b:B c:C a-e>b b-e>c", rule)
  end)

  it("is not joined to another by a matched node", function()
    local rule = "a:A !b:B !c:C a-e>b a-e>c"
    gives(FAILS, "a:A b:B a-e>b", rule)
    gives(HOLDS, "a:A :B :C", rule)
  end)

  it("is one edge, if that lies between matched nodes", function()
    gives(FAILS, "a:A b:B a-f>b", "a:A b:B !a-e>b !a-f>b")
    gives(HOLDS, "a:A b:B b-f>a", "a:A b:B !a-e>b !a-f>b")
  end)

  it("rejects only the matches at which it is found", function()
    gives({ ["A(hot)"] = 1 }, "a:A :A a.hot", "-a:A !a.hot")
  end)

  it("counts equal nodes without trying their orders", function()
    local function leaves(sign, count)
      local words = { "a:A" }
      for number = 1, count do
        words[#words + 1] = ("%st%d:T a-e>t%d t%d.at=p"):format(sign, number, number, number)
      end
      return table.concat(words, " ")
    end
    gives(FAILS, leaves("", 59), leaves("", 60), INJECTIVE)
    gives(HOLDS, leaves("", 60), leaves("", 60), INJECTIVE)
  end)
end)

describe("a level", function()
  it("extends the match of its parent", function()
    gives({ ["A(hot) B"] = 1 }, "a:A a.hot b:B :B a-e>b", "a:A a.hot forall{ -b:B a-e>b }")
  end)

  it("has exactly one match if it is empty", function()
    gives({ ["A N"] = 1 }, ":A", "forall_some{ exists{ +:N } }")
  end)

  it("is matched on the unchanged graph", function()
    gives({ ["A A(old)"] = 1 }, ":A", "+:A forall{ a:A +a.old }")
  end)

  it("of `exists` takes one match, and fails without", function()
    gives({ A = 2 }, ":A :A", "exists{ -:A }")
    gives(FAILS, ":B", "-:B exists{ -:A }")
  end)

  it("of `exists` needs all its children", function()
    gives({ B = 2 }, ":A :B :B", "exists{ exists{ -:A } exists{ -:B } }")
    gives(FAILS, ":A", "exists{ exists{ -:A } exists{ -:B } }")
  end)

  it("of `optional` is skipped only if it has no match", function()
    gives({ [""] = 1 }, ":B", "-:B optional{ -:A }")
    gives({ [""] = 1 }, ":A :B", "-:B optional{ -:A }")
    gives(FAILS, ":A :B", "-:B optional{ -:A exists{ :C } }")
  end)

  it("of `forall` takes all matches that its negative conditions leave, even none", function()
    gives({ ["A(hot)"] = 1 }, "a:A a.hot :A :A", "forall{ -a:A !a.hot }")
    gives({ [""] = 1 }, ":B", "-:B forall{ -:A }")
  end)

  it("of `forall` needs one alternative of any child for each match", function()
    local rule = "forall{ a:A exists{ -b:B a-e>b } exists{ -c:C a-e>c } }"
    gives({ ["A(e>B) B"] = 1, ["A(e>C) C"] = 1 }, "a:A b:B c:C a-e>b a-e>c", rule)
    gives({ A = 1 }, "a:A c:C a-e>c", rule)
    gives(FAILS, "a:A c:C a-e>c :A", rule)
  end)

  it("of `forall` multiplies the choices of its matches", function()
    local start = "a:A b:B c:B a-e>b a-e>c x:A p:B q:B r:B x-e>p x-e>q x-e>r"
    gives({ ["A(e>B e>B) A(e>B) B B B"] = 6 }, start, "forall{ a:A exists{ -b:B a-e>b } }")
  end)

  it("of `forall_some` fails without a match", function()
    gives(FAILS, ":B", "-:B forall_some{ -:A }")
    gives({ [""] = 1 }, ":A :A :B", "-:B forall_some{ -:A }")
  end)

  it("of `forall_some` without a match filters the matches of the level above", function()
    local start = "a:A b:B a-e>b :A"
    gives({ ["A A(f)"] = 1 }, start, "forall{ a:A +a.f forall_some{ -b:B a-e>b } }")
    gives({ ["A A"] = 1 }, start, "-:B optional{ -:A forall_some{ :C } }")
    gives({ ["A A(e>B) B"] = 1 }, start, "forall{ :A forall_some{ :C } exists{ -:B } }")
    gives(FAILS, start, "forall_some{ -:A forall_some{ :C } }")
    gives(FAILS, start, "forall{ -:A exists{ :B forall_some{ :C } } }")
  end)

  it("can put edges on the nodes that an outer level creates", function()
    local start = "a:A b:B c:B a-e>b a-e>c x:A y:C x-e>y"
    local rule = "forall{ -a:A +n:N forall{ b: a-e>b +n-f>b } }"
    gives({ ["B B C N(f>B f>B) N(f>C)"] = 1 }, start, rule)
  end)

  it("nests deeply", function()
    gives({ B = 1 }, ":A :B", ("forall_some{ exists{ "):rep(100) .. "-:A" .. (" }"):rep(200))
  end)

  it("does not multiply choices that come to the same", function()
    local start = (":A "):rep(200) .. ":B :B"
    local grammar = tiny.grammar(start, { "forall{ :A exists{ -:B } }", "forall{ -:A exists{ :B +:N } }" })
    local as = ("A "):rep(200)
    assert.same(
      { [as .. "B"] = 2, [as:sub(1, -2)] = 199, ["B B" .. (" N"):rep(200)] = 1 },
      tiny.outcome(grammar)
    )
  end)
end)

describe("injectivity", function()
  it("gives matched nodes different images", function()
    gives(HOLDS, ":A", ":A :A")
    gives(FAILS, ":A", ":A :A", INJECTIVE)
    gives(FAILS, ":A", { ":A :A", INJECTIVE })
  end)

  it("can be asked for, or against, between two nodes", function()
    gives(FAILS, ":A", "a:A b:A a~b")
    gives({ A = 2 }, ":A :A", "-a:A -b:A a=b")
  end)

  it("leaves values alone", function()
    gives(HOLDS, "a:A a.x=1 a.y=1", "a:A a.x=1 a.y=1", INJECTIVE)
  end)

  it("keeps forbidden nodes off matched ones", function()
    gives(FAILS, ":A", ":A !:A")
    gives(HOLDS, ":A", ":A !:A", INJECTIVE)
    gives(FAILS, ":A :A", ":A !:A", INJECTIVE)
  end)

  it("lets sibling levels and the matches of a `forall` overlap", function()
    gives({ ["A(f g)"] = 1 }, ":A", "forall_some{ a:A +a.f } forall_some{ b:A +b.g }", INJECTIVE)
    gives({ ["A(e>A) A(e>A)"] = 1 }, ":A :A", "forall{ a:A b:A +a-e>b }", INJECTIVE)
  end)

  it("protects every outer node, whether an edge touches it or not", function()
    gives({ A = 3 }, ":A :A :A", ":A forall{ -:A }", INJECTIVE)
    gives(FAILS, ":A :B", ":A forall_some{ :B exists{ -:A } }", INJECTIVE)
    gives({ A = 1 }, ":A :B", ":A forall_some{ -:B !:A }", INJECTIVE)
  end)
end)

describe("applying a rule", function()
  it("erases a node with all its edges", function()
    gives({ A = 1 }, "a:A b:B a-e>b b-e>a b.hot b.n=1", "-:B")
  end)

  it("erases what it also reads", function()
    gives({ ["A B"] = 1 }, "a:A b:B a-e>b", "a:A b:B c:B a-e>b -a-e>c")
    gives({ [""] = 1 }, ":A", ":A -:A")
  end)

  it("erases a node with the edges that it creates there", function()
    gives({ B = 1 }, ":A :B", "a:A -:A b:B +b-e>a")
  end)

  it("keeps an edge that it both erases and creates, and makes none twice", function()
    gives({ ["A(e>B) B"] = 1 }, "a:A b:B a-e>b", "a:A b:B c:B -a-e>b +a-e>c")
    gives({ ["A(e>B f n=1) B"] = 1 }, "a:A b:B a-e>b a.f a.n=1", "a:A b:B c:B +a-e>b +a-e>c +a.f +a.n=1")
  end)

  it("merges nodes with their edges", function()
    local start = "a:A b:A c:C a.f b.g a-e>b a-e>c b-e>c"
    gives({ ["A(e>C e>self f g) C"] = 1 }, start, "a:A b:A a.f b.g a>>b")
  end)

  it("erases what is merged with an erased node", function()
    gives({ C = 1 }, "a:A b:A a.f b.g :C", "a:A b:A a.f b.g a>>b -c:A c.f")
  end)

  it("gives each match of a `forall` its own new nodes", function()
    gives({ ["A A A N N N"] = 1 }, ":A :A :A", "forall{ :A +:N }")
  end)

  it("leaves no dangling edge or flag, if the grammar says so", function()
    local careful = { check_dangling = true }
    gives({ [""] = 1 }, "a:A a.n=1", "-:A", careful)
    gives(FAILS, "a:A a.f", "-:A", careful)
    gives(FAILS, "a:A b:B b-e>a", "-:A", careful)
    gives({ B = 1 }, "a:A b:B b-e>a a.f", "-a:A b:B b-e>a a.f", careful)
    gives(FAILS, "a:A b:B a-e>b", "-a:A forall{ b:B a-e>b }", careful)
  end)

  it("tells a flag from a self-loop, which any edge may match", function()
    gives(FAILS, "a:A a.e", "a:A a-e>a")
    gives(FAILS, "a:A a-e>a", "a:A a.e")
    gives({ A = 1 }, "a:A a-e>a", "a:A b:A -a-e>b")
  end)

  it("matches subtypes, and no value for an untyped node", function()
    local grammar = builder.grammar {}
    grammar:type("Shape", { abstract = true })
    grammar:type("Oval", { extends = "Shape" })
    grammar:type("Circle", { extends = "Oval" })
    grammar:type("Word", {})
    tiny.fill(grammar:start(), ":Circle :Word")
    tiny.fill(grammar:rule "r1", "-:Shape")
    assert.same({ Word = 1 }, tiny.outcome(grammar))
    gives(FAILS, "a:A a.n=1", "a:A b: a-n>b")
  end)

  it("computes with attributes, and fails on a division by zero", function()
    local grammar = tiny.grammar("a:A a.n=0 b:A b.n=4 c:A c.n=1", {})
    local rule = grammar:rule "divide"
    local node, old = rule:context_node "A", rule:variable "int"
    rule:delete_edge(node, "n", old)
    rule:test("neq", old, 1)
    rule:add_edge(node, "n", rule:compute("toString", rule:compute("div", -9, old)))
    assert.same({ ["A(n=-2) A(n=0) A(n=1)"] = 1 }, tiny.outcome(grammar))
  end)
end)

describe("priorities", function()
  local HIGH = { priority = 1 }

  it("let only the highest applicable rules fire, and leave conditions alone", function()
    local grammar =
      tiny.grammar(":A :B :C", { "-:A", { "-:B", HIGH }, { "-:C", HIGH }, { "-:D", { priority = 2 } }, ":A" })
    assert.same({ ["A B"] = 1, ["A C"] = 1, r5 = 1 }, tiny.outcome(grammar))
  end)

  it("count for a rule that changes nothing", function()
    assert.same({ r2 = 1 }, tiny.outcome(tiny.grammar(":A", { "-:A", { ":A", HIGH } })))
  end)
end)

describe("a state is final", function()
  local function finals(rule)
    return counts_of(tiny.grammar(":A", { rule }), "general").final_states
  end

  it("if only conditions apply", function()
    assert.equal(1, finals ":A")
  end)

  it("unless a rule applies, even without effect", function()
    assert.equal(0, finals { ":A", { transformer = true } })
    assert.equal(0, finals "forall{ -:B }")
  end)
end)

describe("a state has one transition for each", function()
  it("image of the erased nodes, even if they only swap places", function()
    gives({ ["A A"] = 3 }, ":A :A :A", "-:A")
    gives({ A = 6 }, ":A :A :A", "-:A -:A", INJECTIVE)
  end)

  it("image of the ends of created, merging and erased edges", function()
    gives({ ["A A(e>N) N"] = 2 }, ":A :A", "a:A +n:N a-e>n")
    gives({ ["A A(f)"] = 2 }, ":A :A", "a:A +a.f")
    gives({ A = 2 }, ":A :A", "a:A b:A a>>b", INJECTIVE)
    gives({ ["A(e>B) B B"] = 2 }, "a:A b:B c:B a-e>b a-e>c", "a:A b:B -a-e>b")
  end)

  it("event, whatever is only read", function()
    gives({ ["B B"] = 1 }, ":A :B :B", "-:A :B")
    gives({ ["B B"] = 1 }, "a:A b:B c:B a-e>b a-e>c", "-a:A b:B a-e>b")
    gives({ ["B B"] = 1 }, ":A :B :B", "-:A exists{ :B }")
    gives({ ["A A"] = 1 }, "a:A x:A b:B a-e>b x-e>b", "a:A forall{ -b:B a-e>b }")
  end)

  it("image of an outer node on which a level below changes something", function()
    gives({ ["A A"] = 2 }, ":A :A", "a:A forall{ b:B +a-e>b }")
  end)

  it("number of matches that a `forall` has with one anchor image", function()
    gives({ ["A A A B"] = 2, ["A A A"] = 2 }, ":A :A :A :B :B", "forall{ :A exists{ -:B } }")
  end)

  it("event, leaving out the levels that change nothing themselves", function()
    gives({ ["A A"] = 1 }, ":A :A", "exists{ a:A forall{ b:B +a-e>b } }")
    gives({ ["A A"] = 2 }, ":G :A :A", "-g:G exists{ a:A !a-e>g forall{ b:B +a-e>b } }")
  end)

  it("rule that changes nothing, however often it matches", function()
    gives(HOLDS, ":A :A :A", ":A :A")
  end)

  it("event, without trying all the images of what is only read", function()
    local start, readers = { ":G" }, { "-:G" }
    for number = 1, 50 do
      start[#start + 1] = ("a:T a.at=%d b:T b.at=%d"):format(number, number)
      readers[#readers + 1] = ("a:T a.at=%d"):format(number)
    end
    local rule = table.concat(readers, " ")
    local grammar = tiny.grammar(table.concat(start, " "), { rule, rule .. " :Missing" }, INJECTIVE)
    assert.same({ r1 = 1 }, counts_of(grammar, "general").by_rule)
  end)
end)
