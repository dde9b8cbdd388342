local cli = require "spec.support.cli"
local shell = require "spec.support.shell"

describe("check of many files", function()
  local folder

  lazy_setup(function()
    folder = shell.folder()
    cli.parallel_model(folder, 9, "a slow one.bpmn")
    folder:write("b/stuck.bpmn", shell.read(cli.STUCK))
    folder:write("b/broken.bpmn", "<definitions")
    folder:write("c.BPMN", shell.read(cli.SOUND))
    for _, ignored in ipairs { ".git/x.bpmn", "node_modules/x.bpmn", "notes.txt", "empty/README" } do
      folder:write(ignored, "not a model")
    end
    shell.execute(("cd %s && ln -s .. b/loop && mkfifo pipe.bpmn"):format(folder.path))
  end)

  lazy_teardown(function()
    folder:remove()
  end)

  it("walks a folder in order, and goes on after a bad file", function()
    local results, run = cli.json("check", folder.path .. "/")
    local expected = { "a slow one.bpmn", "b/broken.bpmn", "b/stuck.bpmn", "c.BPMN" }
    for index, name in ipairs(expected) do
      expected[index] = folder.path .. "/" .. name
    end
    assert.same(expected, cli.column(results, "file"))
    assert.equal(1, results[2].error.line)
    assert.equal(2, run.status)
  end)

  it("ends with a summary", function()
    local run = shell.bpmnlua("check", folder.path)
    assert.matches("\n\n4 models: 2 passed, 1 with a violation, 1 could not be checked\n$", run.stdout)
    assert.matches("^bpmnlua: [^\n]*broken%.bpmn:1: [^\n]+\n$", run.stderr)
  end)

  it("takes a folder's Groove grammars only when it is asked nothing but formulas", function()
    local mixed <close> = shell.folder()
    local model, grammar = mixed:write("a.bpmn20.xml", shell.read(cli.SOUND)), mixed.path .. "/a.gps"
    shell.bpmnlua("export", model, "-o", grammar)
    local function files(...)
      local results, run = cli.json("check", mixed.path, ...)
      assert.equal(0, run.status)
      return cli.column(results, "file")
    end
    assert.same({ model }, files())
    assert.same({ model }, files("--property", "safeness", "--ctl", "AG !Unsafe"))
    assert.same({ model, grammar }, files("--ctl", "AG !Unsafe"))
    assert.matches("^there is no start", cli.json("explore", grammar .. "/", "--start", "x")[1].error.message)
  end)

  it("shows a mistake in a formula's syntax once", function()
    local run = shell.bpmnlua("check", cli.SOUND, cli.STUCK, "--ltl", "G(")
    assert.same({ 2, "" }, { run.status, run.stdout })
    assert.matches("^bpmnlua: in a formula: [^\n]+\n  G%(\n +%^\n$", run.stderr)
  end)

  it("refuses a folder without models, and an empty list", function()
    assert.matches("there is no model in this folder", shell.bpmnlua("check", folder.path .. "/empty").stderr)
    assert.same(
      { status = 2, stdout = "", stderr = "bpmnlua: standard input names no file\n" },
      shell.bpmnlua("check", "-")
    )
  end)

  for _, format in ipairs { "text", "json", "sarif", "junit" } do
    it("prints the same " .. format .. " on any number of threads", function()
      local function run(threads)
        return shell.bpmnlua("check", folder.path, "--no-reduce", "--format", format, "--threads", threads)
      end
      local alone = run(1)
      assert.same(alone, run(2))
      assert.same(alone, run(7))
    end)
  end

  it("gives the same for one large search on any number of #threads", function()
    local function run(threads)
      return shell.bpmnlua("check", folder.path .. "/a slow one.bpmn", "--no-reduce", "--threads", threads)
    end
    assert.equal(0, run(1).status)
    assert.same(run(1), run(4))
  end)

  it("reads names from standard input, by line or by NUL", function()
    local expected = shell.bpmnlua("check", cli.STUCK, cli.SOUND)
    for _, separator in ipairs { "\\n", "\\r\\n", "\\0" } do
      local line = ("printf '%%s%s' %s %s | "):format(separator, cli.STUCK, cli.SOUND)
      assert.same(expected, shell.execute(line .. shell.line("check", "-")))
    end
  end)

  it("says how to check a model that is piped in", function()
    local pipe = "cat " .. cli.SOUND .. " | "
    assert.matches("/dev/stdin", shell.execute(pipe .. shell.line("check", "-")).stderr)
    assert.equal(0, shell.execute(pipe .. shell.line("check", "/dev/stdin")).status)
  end)
end)

describe("workers", function()
  it("deliver in order, though one dies and one task must run alone", function()
    local folder <close> = shell.folder()
    local script = [[
      local system = require "bpmnlua.core.os"
      local parent = system.process_id()
      local job = { count = 6 }
      function job.shared(index)
        if index == 2 then os.execute("kill -KILL " .. system.process_id()) end
        if index ~= 4 then return { system.process_id() ~= parent and "shared" } end
      end
      function job.alone() return { system.process_id() == parent and "alone" } end
      function job.lost(_, cause) return { cause } end
      function job.deliver(result, index) print(index, result[1]) end
      print(require "bpmnlua.cli.parallel"(job, 3))
    ]]
    local expected =
      "1\tshared\n2\twas ended by a signal: Killed\n3\tshared\n4\talone\n5\tshared\n6\tshared\n6\n"
    assert.equal(expected, shell.bpmnlua("run", folder:write("job.lua", script)).stdout)
  end)
end)
