local cli = require "spec.support.cli"
local shell = require "spec.support.shell"
local values = require "bpmnlua.cli.values"

describe("usage", function()
  it("prints the version", function()
    assert.matches("^bpmnlua %d+%.%d+%.%d+\n$", shell.bpmnlua("--version").stdout)
  end)

  it("has help with examples for each command, within 80 columns", function()
    local overview = shell.bpmnlua("--help")
    assert.equal(0, overview.status)
    for name in ("check explore export run repl serve generate"):gmatch("%S+") do
      assert.matches("\n  " .. name .. " ", overview.stdout)
      local help = shell.bpmnlua(name, "--help")
      assert.equal(0, help.status)
      assert.matches("Examples:\n  bpmnlua " .. name, help.stdout)
      assert.equal(help.stdout, shell.bpmnlua("help", name).stdout)
      assert.is_nil(help.stdout:find(("[^\n]"):rep(81)))
    end
  end)

  it("shows the help, as an error, without a command", function()
    local run = shell.bpmnlua()
    assert.same({ 2, "" }, { run.status, run.stdout })
    assert.matches("^Usage: bpmnlua", run.stderr)
  end)

  for _, case in ipairs {
    { "did you mean 'check'", "chek" },
    { "did you mean 'bpmnlua check " .. cli.SOUND, cli.SOUND },
    { "usage: bpmnlua check FILE|DIR...", "check" },
    { "usage: bpmnlua explore FILE", "explore", cli.SOUND, cli.SOUND },
    { "usage: bpmnlua export FILE -o DIR.gps", "export", cli.SOUND },
    { "'--format'", "check", cli.SOUND, "--formt", "json" },
    { "must be one of", "check", cli.SOUND, "--format", "yaml" },
    { "requires an argument", "check", cli.SOUND, "--ctl" },
    { "--threads wants a whole number from 1", "check", cli.SOUND, "--threads", "0" },
    { "--max-states wants a whole number", "check", cli.SOUND, "--max-states", "1e3" },
    { "--max-memory wants a size", "check", cli.SOUND, "--max-memory", "lots" },
    { "--timeout wants a number of seconds", "check", cli.SOUND, "--timeout", "0" },
    { "--set wants a name, = and a value", "check", cli.SOUND, "--set", "instances" },
    { "--report wants a file name that ends in .html", "check", "--report", cli.SOUND, cli.UNSAFE },
    { "--port wants a whole number from 0 to 65535", "serve", "--port", "70000" },
    { "instances", "check", cli.SOUND, "--set", "instance=3" },
    { "safeness", "check", cli.SOUND, "--property", "safenes" },
    { "paper", "check", cli.SOUND, "--semantics", "papr" },
    { "wants a whole number, not 'many'", "generate", "blocks", "many" },
    { "generate wants 'parallel", "generate", "circles", "3" },
  } do
    it("refuses in one line: " .. table.concat(case, " ", 2), function()
      local run = shell.bpmnlua(table.unpack(case, 2))
      assert.same({ 2, "" }, { run.status, run.stdout })
      assert.matches("^bpmnlua: [^\n]+\n$", run.stderr)
      assert.matches(case[1], run.stderr, 1, true)
      assert.is_nil(run.stderr:find("%.lua:%d"))
    end)
  end

  it("reads sizes in powers of 1024", function()
    assert.equal(1000, values.size("1000"))
    assert.equal(512 << 20, values.size("512M"))
    assert.equal(3 << 29, values.size("1.5GiB"))
    assert.equal(2048, values.size("2kb"))
    assert.is_nil((values.size("0")))
    assert.is_nil((values.size("1.2.3M")))
  end)
end)
