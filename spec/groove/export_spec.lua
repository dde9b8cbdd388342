local bpmnlua = require "bpmnlua"
local builder = require "bpmnlua.builder"
local core = require "bpmnlua.core.groove"
local gps = require "spec.support.gps"
local groove = require "bpmnlua.groove"
local os_core = require "bpmnlua.core.os"
local raised = require "spec.support.raised"
local shell = require "spec.support.shell"
local xml = require "bpmnlua.xml"

local function order_handling()
  return bpmnlua.load("examples/order-handling.bpmn"):compile()
end

local function files_of(grammar)
  local files = {}
  for _, file in ipairs(core.files(grammar:build())) do
    files[file[1]] = file[2]
  end
  return files
end

describe("an export", function()
  it("keeps names, labels, elements, priorities and cuts", function()
    local grammar = builder.grammar()
    grammar:rule("go", { elements = { "a b", "50%", "é\n" }, priority = 2, label = "<go>" }):add_node "A"
    grammar:rule("Go", { injective = true }):context_node "A"
    grammar:rule("too_many", { cut = true }):context_node "A"
    grammar:rule("con", { transformer = true })
    local copy = gps.round_trip(grammar)
    for _, rule in ipairs(grammar:rules()) do
      local read = copy:rule_info(rule.name)
      read.index = rule.index
      assert.same(rule, read)
    end
    assert.equal("cut", copy:system():explore().stopped)
  end)

  it("has file names that stay apart where case does not count", function()
    local grammar = builder.grammar()
    for _, name in ipairs {
      "ship",
      "Ship",
      "ship_2",
      "Заказ",
      "ЗАКАЗ",
      "ÉTÉ",
      "été",
      "NUL",
      "../x",
    } do
      grammar:rule(name)
    end
    local files = files_of(grammar)
    for name in ("ship Ship_2 ship_2_2 Заказ ЗАКАЗ_2 ÉTÉ été_2 NUL_2 x"):gmatch("%S+") do
      assert.truthy(files[name .. ".gpr"], name)
    end
  end)

  it("keeps apart the labels and strings that Groove cannot spell", function()
    local grammar = builder.grammar()
    local start = grammar:start()
    local texts =
      { "a\\", "a\\x5C", "a\1", "a\2", "a\255", 'a\\"', "a b", "a_b", "del:a", "int", "日本", "]]>&\r\n" }
    for _, text in ipairs(texts) do
      start:node("A", { value = text })
      start:flag(start:node(text), text)
      grammar:rule("value"):delete_node("A", { value = text })
      local rule = grammar:rule "name"
      rule:context_flag(rule:context_node(text), text)
    end
    local counts = gps.counts(grammar:system())
    assert.equal(1 << #texts, counts[1])
    assert.same(counts, gps.counts(gps.round_trip(grammar):system()))
  end)

  it("spells out injectivity between levels, for Groove alone", function()
    local grammar = builder.grammar { injective = true }
    local rule = grammar:rule "clear"
    rule:context_node "A"
    rule:forall():delete_node "A"
    assert.matches("<string>!=</string>", files_of(grammar)["clear.gpr"], 1, true)
    assert.equal(grammar:rule_text "clear", gps.round_trip(grammar):rule_text "clear")
  end)

  it("leaves out what Groove refuses as redundant", function()
    local grammar = builder.grammar()
    grammar:type("A", { flags = { "hot" } }):type("B", { extends = "A", flags = { "hot" } }):type "C"
    grammar:start():node "B"
    local rule = grammar:rule "apart"
    rule:different(rule:forbid_node "B", rule:forbid_node "C")
    local files = files_of(grammar)
    assert.equal(1, select(2, files["types.gty"]:gsub("flag:hot", "")))
    assert.not_matches("!=", files["apart.gpr"], 1, true)
    assert.same({ 1, 1, 1 }, gps.counts(gps.round_trip(grammar):system()))
  end)

  it("is the same each time, as a folder and as an archive, and states its format", function()
    assert.same(files_of(order_handling().grammar), files_of(order_handling().grammar))
    assert.equal(groove.zip(order_handling(), "x"), groove.zip(order_handling(), "x"))
    assert.matches("\nbpmnlua.format=1\n", files_of(order_handling().grammar)["system.properties"], 1, true)
  end)

  it("has no box that overlaps another, or that an arrow passes through", function()
    local function numbers(element)
      for _, attribute in ipairs(element:children "attr") do
        if attribute.attributes.name == "layout" then
          return load("return {" .. attribute[1].text:gsub(" ", ",") .. "}")()
        end
      end
    end
    local function covers(box, x, y)
      return x >= box[1] and x <= box[1] + box[3] and y >= box[2] and y <= box[2] + box[4]
    end
    local function check_arrow(edge, boxes, name)
      local points = numbers(edge) or {}
      for at = 3, #points - 4, 2 do
        for step = 0, 20 do
          local x = points[at] + (points[at + 2] - points[at]) * step / 20
          local y = points[at + 1] + (points[at + 3] - points[at + 1]) * step / 20
          for id, box in pairs(boxes) do
            if id ~= edge.attributes.from and id ~= edge.attributes.to and covers(box, x, y) then
              error(name)
            end
          end
        end
      end
    end
    local checked = 0
    for seed = 1, 3 do
      for name, text in pairs(files_of(require("spec.support.random_grammar").new(seed))) do
        local graph = name ~= "system.properties" and xml.parse({ file = name, text = text })[1]
        local boxes = {}
        for _, node in ipairs(graph and graph:children "node" or {}) do
          local box = numbers(node)
          for _, other in pairs(boxes) do
            local apart = box[1] + box[3] < other[1] or other[1] + other[3] < box[1]
            if not (apart or box[2] + box[4] < other[2] or other[2] + other[4] < box[2]) then error(name) end
          end
          boxes[node.attributes.id], checked = box, checked + 1
        end
        for _, edge in ipairs(graph and graph:children "edge" or {}) do
          check_arrow(edge, boxes, name)
        end
      end
    end
    assert.is_true(checked > 100)
  end)
end)

for _, name in ipairs { "out.gps", "out.zip" } do
  describe("exporting to " .. name, function()
    it("replaces an earlier export whole, and leaves nothing else behind", function()
      local folder <close> = shell.folder()
      local path = folder.path .. "/" .. name
      order_handling():export(path)
      assert.same(gps.counts(order_handling()), gps.counts(bpmnlua.load(path):compile()))
      groove.export(gps.read { "a A" }, path)
      assert.equal(1, groove.read(path):rule_count())
      assert.same({ name }, os_core.list(folder.path))
    end)

    it("never replaces a file or a folder of somebody else", function()
      for _, taken in ipairs { name, name .. "/notes.txt", name .. "/system.properties" } do
        local folder <close> = shell.folder()
        local file = folder:write(taken, "mine")
        local result =
          shell.bpmnlua("export", "examples/order-handling.bpmn", "-o", folder.path .. "/" .. name)
        assert.equal(2, result.status)
        assert.matches("was not exported by bpmnlua", result.stderr, 1, true)
        assert.equal("mine", shell.read(file))
      end
    end)

    it("fails clearly where there is no such place", function()
      local folder <close> = shell.folder()
      local message = raised(groove.export, order_handling(), folder.path .. "/gone/" .. name)
      assert.matches(name .. ": cannot write: No such file", message, 1, true)
    end)
  end)
end

describe("exporting a folder", function()
  it("keeps an export that was changed since", function()
    for _, changed in ipairs { "start.gst", "mine.gpr", "pk/mine.gpr" } do
      local folder <close> = shell.folder()
      order_handling():export(folder.path .. "/out.gps")
      local file = folder:write("out.gps/" .. changed, "mine")
      assert.matches(
        "changed since it was exported",
        raised(groove.export, order_handling(), folder.path .. "/out.gps")
      )
      assert.equal("mine", shell.read(file))
    end
  end)

  it("fills an empty folder, through a link too", function()
    local folder <close> = shell.folder()
    shell.execute(("cd %s && mkdir real && ln -s real out.gps"):format(shell.quote(folder.path)))
    order_handling():export(folder.path .. "/out.gps/")
    assert.equal("file", os_core.kind(folder.path .. "/real/start.gst"))
  end)

  it("leaves the earlier export as it was when a write fails", function()
    local folder <close> = shell.folder()
    local path = folder.path .. "/out.gps"
    groove.export(gps.read { "a A" }, path)
    local export = shell.line("export", "examples/order-handling.bpmn", "-o", path)
    local result = shell.execute("trap '' XFSZ; ulimit -f 1; " .. export)
    assert.equal(2, result.status)
    assert.matches("cannot write: File too large", result.stderr, 1, true)
    assert.equal(1, groove.read(path):rule_count())
    assert.same({ "out.gps" }, os_core.list(folder.path))
  end)
end)
