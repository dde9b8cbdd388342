local shell = require "spec.support.shell"

describe("a program without the web assets", function()
  local MODEL = "examples/order-handling.bpmn"

  -- Runs a copy of the program that has nothing beside it.
  local function run_alone(folder, words)
    local copy = shell.quote(folder.path .. "/bpmnlua")
    return shell.execute(("cp %s %s && %s %s"):format(shell.quote(shell.program), copy, copy, words))
  end

  it("still checks", function()
    local folder <close> = shell.folder()
    assert.equal(0, run_alone(folder, "check " .. MODEL).status)
  end)

  it("says what --report and serve lack, and writes nothing", function()
    local folder <close> = shell.folder()
    local report = folder.path .. "/report.html"
    for _, words in ipairs { ("check %s --report %s"):format(MODEL, shell.quote(report)), "serve --port 0" } do
      local result = run_alone(folder, words)
      assert.same({ 2, "" }, { result.status, result.stdout })
      assert.matches("web assets .* are missing; scripts/build%-page builds them", result.stderr)
    end
    assert.is_nil((io.open(report)))
  end)
end)
