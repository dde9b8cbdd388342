local bpmnlua = require "bpmnlua"
local net = require "spec.support.net"
local raised = require "spec.support.raised"
local shell = require "spec.support.shell"

local function compile(options)
  return bpmnlua.load(net("p=1 q", "t: p -> q", "u: q -> p")):compile(options)
end

local function without(id)
  return {
    templates = {
      transition = function(transition, rules, inherited)
        if transition.id ~= id then inherited(transition, rules) end
      end,
    },
  }
end

describe("a template set", function()
  it("wraps a template, and leaves the shipped set as it was", function()
    assert.equal(1, compile({ templates = without "u" }).grammar:rule_count())
    assert.equal(2, compile().grammar:rule_count())
  end)

  it("stacks on others, as a list or by extends", function()
    assert.equal(0, compile({ templates = { without "u", without "t" } }).grammar:rule_count())
    local upper = without "t"
    upper.extends = without "u"
    assert.equal(0, compile({ templates = upper }).grammar:rule_count())
  end)

  it("adds types, options, conditions, atoms and properties", function()
    local set = {
      options = { colour = { default = "red", values = { "red", "blue" } } },
      types = { Lamp = { attributes = { colour = "string" } }, Token = { flags = { "hot" } } },
      start = function(_, rules)
        rules.start:node("Lamp", { colour = rules.options.colour })
      end,
      conditions = {
        Hot = function(_, rules)
          local rule = rules.grammar:rule "Hot"
          rule:context_flag(rule:context_node("Token", { place = "p" }), "hot")
        end,
      },
      atoms = {
        lit = {
          holds = function(query, colour)
            query:rule():context_node("Lamp", { colour = colour })
          end,
        },
      },
      properties = {
        { name = "no-dead-transitions", default = false },
        {
          name = "cool",
          default = true,
          goal = function()
            return { never = "Hot" }
          end,
        },
      },
    }
    local system = compile { templates = set, colour = "blue" }
    local report = system:check()
    assert.same({ true, 2, "cool" }, { report.ok, #report.properties, report.properties[2].name })
    assert.is_true(system:check({ bpmnlua.ctl 'AG(lit("blue") & !lit("red"))', "no-dead-transitions" }).ok)
  end)

  it("keeps a condition's name from an element", function()
    local system = bpmnlua.load(require("spec.support.activity").source "Unsafe -> b"):compile()
    assert.is_true(system:check().ok)
  end)

  it("is warned of when a template fits nothing", function()
    local warning = compile({ templates = { templates = { transitoin = false } } }).warnings[1]
    assert.matches(
      "'transitoin' overrides none and fits no element; did you mean 'transition'",
      warning.message
    )
  end)

  local cycle = {}
  cycle.extends = cycle
  for expected, options in pairs {
    ["there is no option 'place'; did you mean 'places'?"] = { place = "auto" },
    ["the option 'places' must be one of auto, numbers, not 'x'"] = { places = "x" },
    ["the option 'max_tokens' must be an integer from 1 to 100, not '2.5'"] = { max_tokens = "2.5" },
    ["has no semantics 'paper'; it has: standard"] = { semantics = "paper" },
    ["extends 'other', but the semantics is 'standard'"] = {
      semantics = "standard",
      templates = { extends = "other" },
    },
    ["has no key 'template'; did you mean 'templates'?"] = { templates = { template = {} } },
    ["'templates.place' must be a function or false, not a number"] = {
      templates = { templates = { place = 1 } },
    },
    ["must be a list of tables that each have a 'name'"] = { templates = { properties = { {} } } },
    ["a template goes into { templates = { place = ... } }"] = { templates = { place = print } },
    ["no option 'engine'; it belongs to the search"] = { engine = "general" },
    ["no option 'start'; only a Groove grammar has"] = { start = "start" },
    ["a template set extends itself"] = { templates = cycle },
    ["none.lua: there is no such file"] = { templates = "none.lua" },
  } do
    it("is refused with: " .. expected, function()
      assert.matches(expected, raised(compile, options), 1, true)
    end)
  end

  it("may be a file that only fills the table `templates`", function()
    local folder <close> = shell.folder()
    for _, ending in ipairs { "", "return templates" } do
      local file = folder:write("none.lua", "function templates.transition() end " .. ending)
      assert.equal(0, compile({ templates = file }).grammar:rule_count())
    end
    assert.matches("must return a template set", raised(compile, { templates = folder:write("e.lua", "") }))
  end)

  it("may be a folder of files, which stack by name", function()
    local folder <close> = shell.folder()
    assert.matches("there is no Lua file in this folder", raised(compile, { templates = folder.path }))
    folder:write("a.lua", "return { options = { x = { default = 'a' }, y = { default = 'a' } } }")
    folder:write("b/init.lua", "return { options = { x = { default = 'b' } } }")
    folder:write("notes.txt", "not Lua")
    local options = compile({ templates = folder.path }).options
    assert.same({ "b", "a" }, { options.x, options.y })
  end)

  it("converts options that are given as text", function()
    assert.equal(3, compile({ max_tokens = "3" }).options.max_tokens)
  end)
end)

describe("a mistake in a template", function()
  local function failure(line)
    local folder <close> = shell.folder()
    local name = ("long-"):rep(20) .. "/mine.lua"
    local file =
      folder:write(name, "return { templates = { transition = function(t, rules)\n" .. line .. "\nend } }")
    local message = raised(compile, { templates = file })
    assert.equal(file, message:sub(1, #file))
    return message:sub(#file + 1)
  end
  local WHERE = " %(in the template for transition %(t%), for test.pnml:4%)$"

  it("gives its line, the cause and the element", function()
    assert.matches("^:2: attempt to index a nil value.*" .. WHERE, failure "local x = t.nothing.more")
  end)

  it("is found behind the builder's complaint", function()
    assert.matches("^:2: rule 'r': .*Tokn.*" .. WHERE, failure 'rules.grammar:rule("r"):add_node "Tokn"')
  end)

  it("is found when the rule is built", function()
    assert.matches(
      "^:2: rule 'r': ",
      failure 'local r = rules.grammar:rule "r"; r:add_node("Token", { place = r:variable "string" })'
    )
  end)

  it("is found in code that is not from a file", function()
    local template = load("local t, rules = ...\nrules.grammar:rule('r'):add_node 'Tokn'", "=typed")
    assert.matches("^typed:2: ", raised(compile, { templates = { templates = { transition = template } } }))
  end)

  it("may be one of syntax", function()
    assert.matches("^:2: unexpected symbol", failure "= =")
  end)
end)
