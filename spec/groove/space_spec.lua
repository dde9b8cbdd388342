local drawing = require "bpmnlua.drawing"
local gps = require "spec.support.gps"
local raised = require "spec.support.raised"
local shell = require "spec.support.shell"
local xml = require "bpmnlua.xml"

-- Two symmetric steps, then one, and a condition that holds at the end.
local SKETCH = { start = "a A; b A", '%transitionLabel=take "<a>" \\; a del:, A', "a not:, A" }

local function explore(extension, ...)
  local folder <close> = shell.folder()
  local path = folder.path .. "/space." .. extension
  local result = shell.bpmnlua("explore", gps.write(folder, SKETCH), "-o", path, ...)
  return result.status ~= 2 and shell.read(path) or result.stderr, result.status
end

-- The texts that Graphviz shows.
local function shown(dot)
  local folder <close> = shell.folder()
  local result = shell.execute("dot -Tsvg " .. shell.quote(folder:write("graph.dot", dot)))
  assert.same({ 0, "" }, { result.status, result.stderr })
  local texts = {}
  for text in result.stdout:gmatch("<text[^>]*>.-</text>") do
    texts[xml.parse({ file = "svg", text = text }).text] = true
  end
  return texts
end

describe("explore -o", function()
  it("writes each transition that it counts as Aldebaran", function()
    local take = "\"take '<a>' \\\""
    assert.equal(
      ('des (0,4,3)\n(0,%s,1)\n(0,%s,1)\n(1,%s,2)\n(2,"r2",2)\n'):format(take, take, take),
      (explore "aut")
    )
  end)

  it("writes GXL, with the start and final states marked", function()
    local graph, edges = xml.parse({ file = "space.gxl", text = explore "gxl" })[1], {}
    for _, edge in ipairs(graph:children "edge") do
      edges[#edges + 1] = ("%s %s %s"):format(edge.attributes.from, edge[1][1].text, edge.attributes.to)
    end
    local take = ' take "<a>" \\ '
    assert.equal(3, #graph:children "node")
    assert.same({
      "n0 start n0",
      "n0" .. take .. "n1",
      "n0" .. take .. "n1",
      "n1" .. take .. "n2",
      "n2 final n2",
      "n2 r2 n2",
    }, edges)
  end)

  it("writes DOT in which labels stay text", function()
    assert.same(
      { s0 = true, s1 = true, s2 = true, r2 = true, ['take "<a>" \\'] = true },
      shown(explore "dot")
    )
  end)

  it("marks the states that a limit left open", function()
    local text, status = explore("gxl", "--max-states", "2")
    assert.equal(3, status)
    assert.matches("<string>open</string>", text, 1, true)
  end)

  it("refuses another format", function()
    assert.matches("a file name that ends in .dot, .aut or .gxl", explore "svg", 1, true)
  end)
end)

describe("drawing", function()
  local system = gps
    .read({
      start = 'a type:A, flag:f, let:s="\\N &lt"; b type:B; a>b e',
      "a type:A, new:flag:g, test:x<2; b del:, type:B; c new:, type:C; d not:, type:D;"
        .. "a>b e; q forall:; b>q @; p exists:",
    })
    :system()

  it("shows a rule in Groove's colours, with its levels", function()
    local dot = drawing.rule(system, "r1")
    for label, colour in pairs { B = "#0000ff", C = "#00a000", D = "#ff0000" } do
      assert.matches(('label="%s", color="%s"'):format(label, colour), dot, 1, true)
    end
    local texts = shown(dot)
    assert.is_true(texts["∀ 1"] and texts["∃ 2"] and texts["+ g"] and texts["lt(x1, 2)"])
    assert.matches("there is no rule 'r9'", raised(drawing.rule, system.grammar, "r9"), 1, true)
  end)

  it("shows a state", function()
    local texts = shown(drawing.state(system:walk():state()))
    assert.same({ A = true, B = true, e = true, f = true, ['s = "\\\\N &lt"'] = true }, texts)
  end)
end)
