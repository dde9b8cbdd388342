local cli = require "spec.support.cli"
local shell = require "spec.support.shell"

describe("check", function()
  it("gives one line a property for a sound model", function()
    local run = shell.bpmnlua("check", cli.SOUND)
    assert.same({ 0, "" }, { run.status, run.stderr })
    local lines = "\n  holds     safeness\n  holds     option-to-complete\n  holds     proper-completion\n"
      .. "  holds     no-dead-activities\n"
    assert.matches(cli.SOUND .. lines, run.stdout, 1, true)
  end)

  it("names the element, its line, a remedy and the steps of a violation", function()
    local run = shell.bpmnlua("check", cli.STUCK)
    local _, line = shell.read(cli.STUCK):match('^.-id="Join"'):gsub("\n", "")
    assert.equal(1, run.status)
    assert.matches("violated  option%-to%-complete", run.stdout)
    assert.matches("At parallel gateway [^\n]*Join[^\n]*%.bpmn:" .. line + 1 .. "\n", run.stdout)
    assert.matches("Fix: ", run.stdout)
    assert.matches("Steps:\n +1%. ", run.stdout)
  end)

  it("takes the first status of 2, 1, 3 and 0 that applies", function()
    local folder <close> = shell.folder()
    local large = cli.parallel_model(folder, 8)
    local function status(...)
      return shell.bpmnlua("check", "--no-reduce", "--max-states", "500", ...).status
    end
    assert.equal(0, status(cli.SOUND))
    assert.equal(3, status(cli.SOUND, large))
    assert.equal(1, status(large, cli.STUCK, cli.SOUND))
    assert.equal(2, status(cli.STUCK, "missing.bpmn", large))
  end)

  it("reports the chosen properties and formulas in the order given", function()
    local formula = 'EF at("Ship goods")'
    local results = cli.json(
      "check",
      cli.SOUND,
      "--ltl",
      "G true",
      "--property=always-terminates,safeness",
      "--ctl",
      formula
    )
    assert.same(
      { "G true", "always-terminates", "safeness", formula },
      cli.column(results[1].properties, "name")
    )
  end)

  it("passes on the semantics, its options, the engine and --no-reduce", function()
    local function check(...)
      return cli.json("check", cli.SOUND, ...)[1]
    end
    assert.equal("paper", check("--semantics", "paper").semantics)
    assert.equal("general", check("--engine", "general").engine)
    assert.is_false(check("--no-reduce").reduced)
    assert.is_true(check("--no-reduce", "--set", "activities=atomic").states < check("--no-reduce").states)
  end)

  it("passes on --fair", function()
    local model = require("spec.support.notation").file("start -> xor1 -> work -> xor2 -> end; xor2 -> xor1")
    assert.equal(1, shell.bpmnlua("check", model, "--ltl", "F AllTerminated").status)
    assert.equal(0, shell.bpmnlua("check", model, "--ltl", "F AllTerminated", "--fair").status)
  end)

  it("reads a proposition from a token-editor file", function()
    local folder <close> = shell.folder()
    local editor = require "bpmnlua.bpmn.token_editor"
    local situation =
      editor.write({ instances = { { tokens = { Ship_goods = 2 } } } }, shell.read(cli.UNSAFE))
    local proposition = "twice=" .. folder:write("twice.xml", situation)
    assert.equal(
      1,
      shell.bpmnlua("check", cli.UNSAFE, "--proposition", proposition, "--ctl", "AG !twice").status
    )
    assert.equal(
      0,
      shell.bpmnlua("check", cli.SOUND, "--proposition", proposition, "--ctl", "AG !twice").status
    )
  end)

  it("names a template's own file and line when that is at fault", function()
    local folder <close> = shell.folder()
    local templates =
      folder:write("mine.lua", "return { templates = {\nparallelGateway = function() error('no') end } }")
    local results, run = cli.json("check", cli.SOUND, "--templates", templates)
    assert.equal(2, run.status)
    assert.matches("mine.lua:2: no", results[1].error.message, 1, true)
    assert.is_nil(results[1].error.line)
  end)
end)

describe("explore", function()
  it("counts a generated model, and is incomplete under a limit", function()
    local folder <close> = shell.folder()
    local model = folder:write("model.bpmn", shell.bpmnlua("generate", "parallel", "2").stdout)
    local run = shell.bpmnlua("explore", model, "--semantics", "paper")
    assert.equal(0, run.status)
    assert.matches("13 states, ", run.stdout)
    assert.equal(3, shell.bpmnlua("explore", model, "--max-states", "3").status)
  end)

  it("writes the state space, and finds the same in an exported grammar", function()
    local folder <close> = shell.folder()
    local direct = cli.json("explore", cli.SOUND, "-o", folder.path .. "/order.aut")[1]
    assert.matches("^des %(0, ?%d+, ?" .. direct.states .. "%)", shell.read(folder.path .. "/order.aut"))
    assert.equal(0, shell.bpmnlua("export", cli.SOUND, "-o", folder.path .. "/order.gps").status)
    local exported = cli.json("explore", folder.path .. "/order.gps")[1]
    assert.same({ direct.states, direct.transitions }, { exported.states, exported.transitions })
  end)
end)
