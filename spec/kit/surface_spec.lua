local bpmnlua = require "bpmnlua"
local raised = require "spec.support.raised"
local shell = require "spec.support.shell"
local sorted_keys = require "bpmnlua.sorted_keys"

describe("the public Lua API", function()
  local model = bpmnlua.load "examples/philosophers.pnml"
  local system = model:compile()
  local walk = system:walk()

  for prefix, case in pairs {
    ["bpmnlua."] = { bpmnlua, "ctl load load_all ltl" },
    ["model:"] = { getmetatable(model).__index, "compile element find xml" },
    ["system:"] = {
      getmetatable(system).__index,
      "check describe describe_step explore export proposition walk",
    },
    ["walk:"] = {
      getmetatable(walk).__index,
      "back choices conditions describe enabled follow forward random reload rule seek state step trace why_not",
    },
  } do
    it("has these names after " .. prefix .. " and documents each", function()
      assert.equal(case[2], table.concat(sorted_keys(case[1]), " "))
      for name in case[2]:gmatch "%S+" do
        assert.matches("`" .. prefix .. name .. "(", shell.read "docs/lua-api.md", 1, true)
      end
    end)
  end

  -- For each module, its public names and then its internal ones.
  for module, names in pairs {
    builder = { "grammar" },
    groove = { "export read zip" },
    drawing = { "rule state", "HEAD escape" },
    xml = { "escape parse root", "Element MAX_BYTES checked decode refuse" },
    bpmn = { "layout read recognise" },
    ["bpmn.generate"] = { "blocks parallel" },
    ["bpmn.token_editor"] = { "read write" },
    errors = { "is raise", "new" },
    helpers = { "read sorted_keys suggest" },
  } do
    it("has these names in bpmnlua." .. module, function()
      local expected = {}
      for name in table.concat(names, " "):gmatch "%S+" do
        expected[name] = true
      end
      assert.same(sorted_keys(expected), sorted_keys(require("bpmnlua." .. module)))
      assert.matches("`bpmnlua." .. module .. "`", shell.read "docs/lua-api.md", 1, true)
    end)
  end

  for code, expected in pairs {
    ["bpmnlua.load()"] = "load: source: want a string or table, found nil",
    ["bpmnlua.load {}"] = "load: source.text: want a string, found nil",
    ["bpmnlua.load_all('a', 1)"] = "load_all: options: want a table, found number",
    ["bpmnlua.ctl {}"] = "ctl: formula: want a string, found table",
    ["require('bpmnlua.groove').read('a', 1)"] = "groove.read: options: want a table, found number",
    ["system:check { 'deadlock-freedom', fair = true }"] = "check: property 2: want a name, a formula or a pattern, "
      .. "found a named key (limits come second)",
    ["model.compile {}"] = "call it with a colon, as in model:compile(...)",
    ["model:compile 'paper'"] = "compile: options: want a table, found string",
    ["model:compile { templates = 1 }"] = "compile: options.templates: want a string or table, found number",
    ["model:find(1)"] = "find: name: want a string, found number",
    ["system.check()"] = "call it with a colon, as in system:check(...)",
    ["system:proposition()"] = "proposition: name: want a string, found nil",
    ["system:describe {}"] = "describe: state.nodes: want a table, found nil",
    ["system:walk { 9 }"] = "walk: choice 1: there is no step 9; 2 are enabled",
    ["walk:step(1.5)"] = "step: choice: want an integer or string, found number",
    ["walk:back(-1)"] = "back: count: want 0 or more, found -1",
    ["walk:random 'x'"] = "random: count: want an integer, found string",
    ["walk:follow { 1 }"] = "follow: step 1: want a name, or a table with a rule",
  } do
    it("blames the caller of " .. code, function()
      local environment =
        { require = require, bpmnlua = bpmnlua, model = model, system = system, walk = walk }
      assert.equal("caller:1: " .. expected, raised(load(code, "=caller", "t", environment)))
    end)
  end
end)
