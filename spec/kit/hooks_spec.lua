-- The hooks of a language and of a template set, on a language that borrows nothing from the shipped ones.
local bpmnlua = require "bpmnlua"

-- Each word of the text is a model: one counter, which counts up to 2.
local function language(set)
  return {
    name = "counter",
    format = "text",
    picker = "counter",
    default_semantics = "plain",
    semantics = { plain = set },
    recognise = function(root, source)
      return root == nil and source.file == "two.txt"
    end,
    load = function(source)
      local models = {}
      for word in source.text:gmatch "%a+" do
        models[#models + 1] = { name = word, elements = { { id = word, kind = "counter" } } }
      end
      return models
    end,
  }
end

local function counting(element, grammar)
  grammar:start():node("Counter", { n = 0 })
  local rule = grammar:rule("up", { elements = { element.id } })
  local counter, n = rule:context_node "Counter", rule:variable "int"
  rule:delete_edge(counter, "n", n)
  rule:test("lt", n, 2)
  rule:add_edge(counter, "n", rule:compute("add", n, 1))
end

local function compile(extension, options)
  local plain = { types = { Counter = { attributes = { n = "int" } } }, templates = { counter = counting } }
  options = options or {}
  options.templates, options.counter = { language(plain), extension }, "b"
  return bpmnlua.load({ file = "two.txt", text = "a b" }, options):compile(options)
end

describe("a language", function()
  it("names its default semantics, and the option that picks a model", function()
    local report = compile({}):explore()
    assert.same(
      { "counter", "plain", "b", 3 },
      { report.language, report.semantics, report.model, report.states }
    )
  end)
end)

describe("a template set", function()
  it("has its hooks called in the documented order, with what `vocabulary` gives", function()
    local calls = {}
    local function note(name)
      return function(_, rules)
        rules[#rules + 1] = name
      end
    end
    compile {
      vocabulary = function()
        return calls
      end,
      conditions = { B = note "B", A = note "A" },
      finish = note "finish",
      templates = { counter = note "template" },
      start = note "start",
    }
    assert.same({ "start", "template", "finish", "A", "B" }, calls)
  end)

  it("adds warnings and assumptions through its context, which has its options", function()
    local set = { options = { loud = { type = "boolean" } } }
    function set.vocabulary(context)
      assert.is_true(context.options.loud)
      context.warn { code = "odd", message = "It is odd.", elements = { context.model.name }, line = 1 }
      context.assume { message = "It counts.", elements = {} }
      return context.grammar
    end
    local report = compile(set, { loud = "true" }):explore()
    assert.same({ { code = "odd", message = "It is odd.", elements = { "b" }, line = 1 } }, report.warnings)
    assert.equal("It counts.", report.assumptions[1].message)
  end)

  it("words states and steps", function()
    local walk = compile({
      describe = function(state)
        return "at " .. state.nodes[1].attributes.n
      end,
      describe_step = function(rule, system)
        return system.model.name .. " goes " .. rule
      end,
    }):walk()
    assert.same({ "at 1", "b goes up" }, { walk:step(1):describe(), walk:enabled()[1].text })
  end)

  it("matches injectively unless it says otherwise", function()
    local function two(_, grammar)
      local rule = grammar:rule "Two"
      rule:context_node "Counter"
      rule:context_node "Counter"
    end
    assert.same({}, (compile({ conditions = { Two = two } }):walk():conditions()))
    assert.same({ "Two" }, (compile({ conditions = { Two = two }, injective = false }):walk():conditions()))
  end)

  it("gives formulas values to compare, also by their bare names", function()
    local atom = {}
    function atom.names()
      return { "n" }
    end
    function atom.value(query, name)
      local rule = query:rule()
      local value = rule:variable "int"
      rule:context_edge(rule:context_node "Counter", name, value)
      return rule, value, "int"
    end
    local system = compile { atoms = { value = atom } }
    assert.is_true(system:check({ bpmnlua.ctl 'AF(n == 2) & AG(value("n") < 3)' }).ok)
    assert.is_false(system:check({ bpmnlua.ctl "EF(n == 3)" }).ok)
  end)
end)

describe("the vocabulary of BPMN", function()
  it("has each verb that the manual names", function()
    local rules = bpmnlua.load("examples/order-handling.bpmn"):compile().vocabulary
    local owners = { rules = rules, rule = rules.Rule, instance = rules.Instance, wiring = rules.wiring }
    local count = 0
    for owner, verb in require("spec.support.shell").read("docs/bpmn-templates.md"):gmatch "`(%a+):([%a_]+)%(" do
      assert.equal("function", type(owners[owner][verb]), owner .. ":" .. verb)
      count = count + 1
    end
    assert.is_true(count > 50)
  end)
end)
