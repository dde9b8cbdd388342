local bpmnlua = require "bpmnlua"
local editor = require "bpmnlua.bpmn.token_editor"
local notation = require "spec.support.notation"
local refusal = require "spec.support.raised"
local replay = require "spec.support.replay"
local shell = require "spec.support.shell"

local MERGE = "start -> and1 -> a -> xor1 -> ship -> end; and1 -> b -> xor1"
local JOIN = "start -> and1 -> a -> join:and -> ship -> end; and1 -> b -> join"
local NESTED = "start -> and1 -> s:sub { start2 -> inner -> end2 } -> end; and1 -> s"
local POOLS = [[
  pool buyer { start -> order:send -> again:send -> end }
  pool shop { start2(message) -> pack -> end2 }
  order ~> start2; again ~> start2
]]

local function compile(model, options)
  return bpmnlua.load(notation.source(model)):compile(options)
end

local function holds(system, formula)
  local result = system:check({ bpmnlua.ctl(formula) }).properties[1]
  replay(system, result)
  assert.not_equal("unknown", result.verdict)
  assert.equal(
    result.verdict,
    system:check({ { ctl = formula } }, { engine = "general" }).properties[1].verdict
  )
  return result.verdict == "holds"
end

for _, semantics in ipairs { "standard", "paper" } do
  local options = { semantics = semantics }

  local function reaches(model, description)
    local system = compile(model, options)
    system:proposition("it", description)
    return holds(system, "EF it")
  end

  describe("under " .. semantics, function()
    it("at() counts running activities, tokens on a flow, and those that wait at a gateway", function()
      assert.is_true(holds(compile(MERGE, options), 'EF at("ship") == 2 & AG at("ship") <= 2'))
      assert.is_true(holds(compile(JOIN, options), 'AG at("ship") <= 1 & EF(at("a_join") & at("b"))'))
      assert.is_true(holds(compile(JOIN, options), 'AG(at("join") == 2 <-> at("a_join") & at("b_join"))'))
    end)

    it("at() counts over all instances", function()
      local system = compile(NESTED, options)
      assert.is_true(holds(system, 'EF at("inner") == 2 & EF at("s") == 2 & AG(at("inner") -> at("s"))'))
    end)

    it("at() sees a token that waits for an event behind an event-based gateway", function()
      local system =
        compile("start -> events1 -> catch1(timer) -> end; events1 -> catch2(timer) -> end2", options)
      assert.is_true(holds(system, 'EF at("catch1") & AG(at("catch1") <-> at("events1"))'))
    end)

    it("running() and terminated() take a pool or its process", function()
      local system = compile(POOLS, options)
      assert.is_true(holds(system, 'running("buyer") & !running("shop") & EF running("shop_process") == 2'))
      assert.is_true(holds(system, 'AG(running("buyer") <-> !terminated("buyer")) & AF terminated("buyer")'))
    end)

    it("message() counts those that wait", function()
      local system =
        compile("pool p { start -> s:send -> end } pool q { start2 -> r:receive -> end2 }; s ~> r", options)
      assert.is_true(holds(system, '!message("s_to_r") & EF message("s_to_r") & AG message("s_to_r") < 2'))
      system:proposition("waiting", { messages = { "s_to_r" } })
      system:proposition("none", { messages = { s_to_r = 0 } })
      assert.is_true(holds(system, 'AG((waiting <-> message("s_to_r")) & (none <-> !waiting))'))
    end)

    it("a table counts tokens within one instance", function()
      assert.is_true(reaches(MERGE, { tokens = { ship = 2 } }))
      assert.is_false(reaches(JOIN, { tokens = { ship = 2 } }))
      assert.is_true(reaches(JOIN, { tokens = { join = 2 } }))
      assert.is_false(reaches(POOLS, { tokens = { pack = 2 } }))
      assert.is_true(reaches(POOLS, { instances = { { tokens = "pack" }, { tokens = "pack" } } }))
    end)

    it("a table reaches into subprocesses", function()
      assert.is_true(reaches(NESTED, { tokens = { "inner", "and1_s" } }))
      assert.is_false(reaches(NESTED, { tokens = { inner = 2 } }))
      assert.is_true(reaches(NESTED, { tokens = { s = 2 }, absent = { "inner" } }))
    end)

    it("a table forbids tokens and instances", function()
      assert.is_true(reaches(JOIN, { tokens = { "a" }, absent = { "b" } }))
      assert.is_false(reaches(JOIN, { tokens = { "a" }, absent = { "and1_b", "b", "b_join" } }))
      local system = compile(POOLS, options)
      system:proposition("one", { instances = { { tokens = "pack" }, { tokens = "pack", exists = false } } })
      system:proposition("all", { process = "shop", exists = false, absent = { "pack" } })
      assert.is_true(holds(system, 'AG(one <-> at("pack") == 1) & all & EF(all & at("pack") == 2)'))
      assert.is_true(holds(system, 'AG(at("start2_pack") -> !all)'))
    end)

    it("an instance that has ended has no token", function()
      local system = compile("start -> xor1 -> end; unreached -> ship", options)
      system:proposition("noShipment", { absent = { "ship" } })
      assert.is_true(holds(system, "AG noShipment"))
    end)
  end)
end

describe("a proposition", function()
  it("can be a graph condition, which may only look", function()
    local system = compile(MERGE)
    system:proposition("busy", {
      condition = function(rule)
        rule:context_child(rule:context_node "Instance", "tokens", "NodeToken")
      end,
    })
    assert.is_true(holds(system, 'AG(busy <-> at("a") | at("b") | at("ship"))'))
    local rules = system.grammar:rule_count()
    assert.matches(
      "a condition only looks at a state",
      refusal(system.proposition, system, "wipe", {
        condition = function(rule)
          rule:forall():delete_node "Instance"
        end,
      })
    )
    assert.equal(rules, system.grammar:build():rule_count())
  end)

  it("can be a Lua function, which is asked once for each state", function()
    local system, calls = compile(JOIN), 0
    system:proposition("empty", function(state)
      calls = calls + 1
      return #state.nodes == 0
    end)
    local report = system:check { { ctl = "AG(empty <-> AllTerminated)" }, { ltl = "F G empty" } }
    assert.is_true(report.ok)
    assert.equal(report.states, calls)
  end)

  it("is exported with the grammar, under its name", function()
    local system, folder <close> = compile(JOIN), shell.folder()
    system:proposition("waiting", { tokens = { "join" } })
    system:export(folder.path .. "/join.gps")
    local imported = bpmnlua.load(folder.path .. "/join.gps"):compile()
    assert.is_true(holds(imported, "AG(a_end -> EX waiting) & AG(b_end -> EX waiting) & !waiting"))
  end)

  for _, case in ipairs {
    {
      "it",
      { tokens = { shipp = 1 } },
      "proposition 'it': no element has the name or id 'shipp'; did you mean 'ship'?",
    },
    { "it", { token = { "ship" } }, "has no key 'token'; did you mean 'tokens'?" },
    { "it", { tokens = { ship = -1 } }, "must be a whole number from 0 to 64" },
    { "it", { tokens = { "start" } }, "no token ever waits at 'start'" },
    { "it", {}, "it describes nothing" },
    { "it", 3, "definition: want a table" },
    { "it", "missing.xml", "missing.xml" },
    { "Unsafe", { tokens = { "a" } }, "there already is a rule of that name" },
    { "two words", { tokens = { "a" } }, "a name has letters" },
  } do
    it("is refused: " .. case[3], function()
      local system = compile(JOIN)
      assert.matches(case[3], refusal(system.proposition, system, case[1], case[2]), 1, true)
      system:proposition("it", { tokens = { "a" } })
    end)
  end

  it("cannot mix processes in an instance, or watch an atomic task", function()
    local system = compile(POOLS)
    assert.matches(
      "lies outside",
      refusal(system.proposition, system, "it", { tokens = { "order", "pack" } })
    )
    assert.matches(
      "activities=atomic",
      refusal(holds, compile(JOIN, { activities = "atomic" }), 'EF at("ship")')
    )
  end)
end)

describe("a token-editor file", function()
  local function file_with(content)
    local head =
      '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:t="%s">\n%s</definitions>'
    return { file = "tokens.xml", text = head:format("http://tk/schema/1.0/bt", content) }
  end

  it("is read with elementID attributes", function()
    local source = file_with [[
      <process id="main"><extensionElements>
        <t:processSnapshot id="s"/>
        <t:token id="t1" processSnapshot="s" elementID="ship"/><t:token id="t2" processSnapshot="s" elementID="ship"/>
        <t:token id="t3" processSnapshot="s" elementID="a" shouldExist="false"/>
      </extensionElements></process>]]
    local instance = { process = "main", exists = true, tokens = { ship = 2 }, absent = { "a" } }
    assert.same({ instances = { instance }, messages = {} }, editor.read(source))
    local system = compile(MERGE)
    system:proposition("twice", source)
    assert.is_true(holds(system, 'AG(twice <-> at("ship") == 2)'))
  end)

  it("is refused with its line when a token is loose", function()
    local start = '<process id="main"><extensionElements><t:processSnapshot id="s"/>\n<t:token id="t" '
    local function read(attributes)
      return refusal(editor.read, file_with(start .. attributes .. "/></extensionElements></process>"))
    end
    assert.equal("tokens.xml:3: the token 't' is not attached to any element", read "")
    assert.matches("belongs to no process snapshot", read 'elementID="a" processSnapshot="z"')
    assert.matches("neither true nor false", read 'elementID="a" shouldExist="no"')
    assert.matches("has no process snapshot", refusal(editor.read, file_with "<process/>"))
  end)

  it("is written with associations, reads back, and replaces what the model had", function()
    local proposition = {
      instances = {
        { process = "buyer_process", exists = true, tokens = { order = 2 }, absent = { "order_again" } },
        { process = "shop_process", exists = false, tokens = { pack = 1 }, absent = {} },
      },
      messages = { order_to_start2 = 1, again_to_start2 = 0 },
    }
    local text = editor.write(proposition, notation.xml(POOLS))
    assert.same(proposition, editor.read { text = text })
    assert.matches(
      '<[%w:]*association id="Association_%d+" sourceRef="buyer" targetRef="ProcessSnapshot_1"',
      text
    )
    assert.same({}, bpmnlua.load({ text = text }).warnings)
    local other =
      { instances = { { process = "shop_process", exists = true, tokens = {}, absent = {} } }, messages = {} }
    assert.same(other, editor.read { text = editor.write(other, text) })
  end)

  it("keeps the rest of the model's text, and draws each mark", function()
    local model = shell.read("examples/order-handling.bpmn"):gsub("%?>", "?>\n<!-- a <process> > -->", 1)
    local text = editor.write({ tokens = { ["Ship goods"] = 2 } }, model)
    local at = 1
    for line in model:gmatch "[^\n]+" do
      at = assert(text:find(line, at, true), line)
    end
    local shapes = require("bpmnlua.bpmn").layout({ text = text }).shapes
    local first, second = text:match '<bt:token[^>]- id="(.-)".-<bt:token[^>]- id="(.-)"'
    assert.is_true(shapes[first].y > shapes.Ship_goods.y and shapes[second].x >= shapes[first].x + 20)
  end)

  it("serves the command line", function()
    local folder <close> = shell.folder()
    local model = "examples/order-handling-exclusive-merge.bpmn"
    local path =
      folder:write("twice.xml", editor.write({ tokens = { ["Ship goods"] = 2 } }, shell.read(model)))
    local run = shell.bpmnlua("check", model, "--proposition", "twice=" .. path, "--ctl", "AG !twice")
    assert.equal(1, run.status)
    assert.matches("violated +AG !twice", run.stdout)
  end)
end)

describe("examples/check.lua", function()
  it(
    "shows each of the article's formulas failing on its faulty model, and both holding on the sound one",
    function()
      local run = shell.bpmnlua("run", "examples/check.lua")
      assert.equal(0, run.status)
      assert.matches("merge.bpmn\n +violated +AG%(!shipGoodsTwice%)\n.-Steps:", run.stdout)
      assert.matches("split.bpmn\n +violated +!AG%(noShipment%)", run.stdout)
      assert.matches("handling.bpmn\n +holds +AG%(!shipGoodsTwice%)\n +holds +!AG%(noShipment%)", run.stdout)
    end
  )

  it("checks a file that it is given", function()
    local run = shell.bpmnlua("run", "examples/check.lua", "examples/order-handling-exclusive-split.bpmn")
    assert.equal(0, run.status)
    assert.matches("violated +option%-to%-complete", run.stdout)
  end)
end)
