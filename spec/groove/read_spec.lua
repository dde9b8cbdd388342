local gps = require "spec.support.gps"
local groove = require "bpmnlua.groove"
local raised = require "spec.support.raised"
local shell = require "spec.support.shell"

describe("a Groove grammar that", function()
  for _, sample in ipairs(require "spec.support.gps_samples") do
    it(sample.name .. " has Groove's counts, also after export", function()
      local grammar = gps.read(sample)
      assert.same(sample.counts, gps.counts(grammar:system()))
      assert.same(sample.counts, gps.counts(gps.round_trip(grammar):system(), { engine = "general" }))
    end)
  end
end)

describe("groove.read", function()
  local TYPES = "a type:A, abs:, int:x; b type:B; b>a sub:"
  -- stylua: ignore
  local refusals = {
    { "r1.gpr:3: regular expressions are not supported: 'e+'", { "a A; a>b e+" } },
    { "regular expressions are not supported: '-e'", { "a>b -e" } },
    { "wildcards are not supported: '?x'", { "a>b ?x" } },
    { "rule parameters are not supported: 'par:0'", { "a par:0" } },
    { "start.gst:2: real numbers are not supported", { start = "a real:1.5" } },
    { "reals, and values other than 32-bit constants, are not supported", { start = "a let:x=1.5" } },
    { "'int:4294967296' is not a constant of its sort", { start = "a int:4294967296" } },
    { "reals, and integers beyond 32 bits, are not supported", { "a test:x<1.5" } },
    { "sharp types are not supported", { "a type:#B", types = TYPES } },
    { "counts of matches are not supported", { "q forall:; v int:; q>v count" } },
    { "multiplicities are not supported", { types = "a type:A; a>a out=1:e" } },
    { "unknown prefixes are not supported: 'old:A'", { "a old:A" } },
    { "rules that colour nodes are not supported", { "a color:red" } },
    { "the operator 'int:bigmax' is not supported", { "p prod:; v int:1; p>v arg:0; p>v int:bigmax" } },
    { "attributes of other nodes are not supported", { "a id:a; b test:int:a.x==1" } },
    { "the sort of 'x' is unknown", { "a let:x=y" } },
    { "a closing bracket is missing", { "a test:(x<1" } },
    { "the limit of 1000 terms", { "a test:" .. ("("):rep(5000) } },
    { "constraints are not supported: actionRole=invariant", { "%actionRole=invariant" } },
    { "a condition can neither change anything", { "%actionRole=condition; a del:" } },
    { "a priority must be a whole number", { "%priority=high" } },
    { "system.properties:3: control programs are not supported", { settings = "controlProgram=main" } },
    { "other algebras are not supported", { settings = "algebraFamily = big" } },
    { "matchInjective must be true or false", { settings = "matchInjective: yes" } },
    { "exported in format 2", { settings = "bpmnlua.format=2" } },
    { "there is no type graph 'gone'", { settings = "typeGraph=gone" } },
    { "there is no start graph 'other'; choose one of: start", { settings = "startGraph=other" } },
    { "it sets no startGraph", { settings = "startGraph=" } },
    { "nested in a circle", { "p forall:; q exists:; p>q in; q>p in" } },
    { "'del=q:e' names no quantifier", { "a>b del=q:e" } },
    { "r1.gpr:2: rule 'r1': a variable of sort int is never bound", { "v int:" } },
    { "cannot touch a node that is", { "a del:; b new:; a>b e" } },
    { "start.gst:2: start graph: no node can be made of the abstract type 'A'", { start = "a type:A", types = TYPES } },
    { "the type 'B' has no flag 'f'", { "b type:B, flag:f", types = TYPES } },
    { "a node keeps the one type that it has", { "b type:A, new:type:B", types = TYPES } },
    { "extends itself", { types = "a type:A; b type:B; a>b sub:; b>a sub:" } },
    { "the label 'del:e' has no meaning here", { start = "a>b del:e" } },
  }
  for _, refusal in ipairs(refusals) do
    it("refuses with: " .. refusal[1], function()
      assert.matches(refusal[1], raised(gps.read, refusal[2]), 1, true)
    end)
  end

  for _, case in ipairs {
    { "<html/>", "this is not GXL" },
    { "<gxl/>", "it holds no <graph>" },
    { "<gxl><graph><node id='a'/><node id='a'/></graph></gxl>", "two nodes have the id 'a'" },
    { "<gxl><graph><node id='a'/><edge from='a' to='a'/></graph></gxl>", "an edge has no label" },
    { gps.gxl("a>b e"):gsub('<node id="b"/>', ""), "an edge ends at 'b', which is no node" },
  } do
    it("refuses a file with: " .. case[2], function()
      local folder <close> = shell.folder()
      local path = gps.write(folder, {})
      folder:write("g.gps/bad.gpr", case[1])
      assert.matches("bad.gpr[:%d]* " .. case[2]:gsub("%p", "%%%0"), raised(groove.read, path))
    end)
  end

  it("takes the sort of an attribute from the type graph, where Groove wants a prefix", function()
    local types, start = "a type:A, int:x, bool:on", "a type:A, let:x=1, let:on=true"
    assert.same(
      { 1, 1, 0 },
      gps.counts(gps.read({ types = types, start = start, "a type:A, let:x=x, test:on" }):system())
    )
  end)

  it("names rules in packages, picks start graphs, and warns of checkIsomorphism", function()
    local folder <close> = shell.folder()
    local path = gps.write(folder, { settings = "! a comment\ncheck\\u0049somorphism = \\\n   false" })
    folder:write("g.gps/pk/go.gpr", gps.gxl "%transitionLabel=go on; a del:")
    folder:write("g.gps/two.gst", gps.gxl "a; b")
    folder:write("g.gps/._junk.gpr", "not XML")
    local grammar, info = groove.read(path .. "/", { start = "two" })
    assert.same({ "pk.go", "go on" }, { grammar:rule_info(1).name, grammar:rule_info(1).label })
    assert.same({ "g", "two", { "start", "two" } }, { info.name, info.start, info.starts })
    assert.equal("ignored-setting", info.warnings[1].code)
    assert.same({ 3, 3, 1 }, gps.counts(grammar:system()))
  end)

  it("starts an old grammar from `start`, and refuses a name that Groove would", function()
    local folder <close> = shell.folder()
    local path = gps.write(folder, { settings = "startGraph=\ngrammarVersion=3.1" })
    assert.equal("start", select(2, groove.read(path)).start)
    folder:write("g.gps/my rule.gpr", gps.gxl "")
    assert.matches("'my rule' is not a name that Groove allows", raised(groove.read, path), 1, true)
  end)

  it("refuses an empty folder, a damaged archive and one with two grammars", function()
    local folder <close> = shell.folder()
    assert.matches("this is no Groove grammar", raised(groove.read, folder.path), 1, true)
    local whole = groove.zip((gps.read { start = "a A" }))
    local cut_off = folder:write("cut.zip", whole:sub(1, #whole // 2))
    assert.matches("cut.zip: cannot read the zip archive", raised(groove.read, cut_off), 1, true)
    local two = require("bpmnlua.core.zip").pack { { "a.gps/start.gst", "" }, { "b.gps/start.gst", "" } }
    assert.matches("more than one grammar", raised(groove.read, folder:write("two.zip", two)), 1, true)
  end)

  it("finds the grammar in an archive, wherever it lies", function()
    local folder <close> = shell.folder()
    for _, root in ipairs { "", "ferry/", "models/ferry.gps/" } do
      local archive = require("bpmnlua.core.zip").pack {
        { root .. "system.properties", "" },
        { root .. "start.gst", gps.gxl "a" },
        { root .. "go.gpr", gps.gxl "a del:" },
        { "__MACOSX/" .. root .. "._go.gpr", "not XML" },
      }
      assert.same({ 2, 1, 1 }, gps.counts(groove.read(folder:write("a.zip", archive)):system()))
    end
  end)

  it("reads the properties of format 1", function()
    local marked = "%bpmnlua.name=Stop; %bpmnlua.elements=a%20b c; %bpmnlua.cut=true; %actionRole=forbidden"
    local rule = gps.read({ settings = "bpmnlua.format=1", marked }):rule_info(1)
    assert.same({ "Stop", { "a b", "c" }, true }, { rule.name, rule.elements, rule.cut })
  end)

  it("stops unpacking at its limit", function()
    local zip = require "bpmnlua.core.zip"
    assert.is_false(zip.unpack(zip.pack { { "big.gst", (" "):rep(1 << 20) } }, 1000, tostring))
  end)
end)
