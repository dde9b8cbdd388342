local bpmn = require "bpmnlua.bpmn"
local generate = require "bpmnlua.bpmn.generate"
local shell = require "spec.support.shell"

local function counts(text)
  local model, gateways = bpmn.read { text = text }, 0
  for _, node in ipairs(model.nodes) do
    if node.category == "gateway" then gateways = gateways + 1 end
  end
  assert.same({}, model.warnings)
  return { gateways, #model.nodes, #model.flows }
end

local function on_border(point, shape)
  local across, down = point.x - shape.x, point.y - shape.y
  local within = across >= 0 and across <= shape.width and down >= 0 and down <= shape.height
  return within and (across % shape.width == 0 or down % shape.height == 0)
end

local function assert_drawn(text)
  local model, layout, taken = bpmn.read { text = text }, bpmn.layout { text = text }, {}
  for _, node in ipairs(model.nodes) do
    local shape = layout.shapes[node.id]
    local centre = shape.x + shape.width / 2 .. " " .. shape.y + shape.height / 2
    assert.is_nil(taken[centre])
    taken[centre] = node
  end
  for _, flow in ipairs(model.flows) do
    local points = layout.edges[flow.id]
    assert.is_true(on_border(points[1], layout.shapes[flow.source.id]))
    assert.is_true(on_border(points[#points], layout.shapes[flow.target.id]))
  end
end

describe("generated models", function()
  it("have the article's gateways, nodes and flows", function()
    assert.same({ 0, 5, 4 }, counts(generate.blocks(1)))
    assert.same({ 66, 185, 217 }, counts(generate.blocks(50)))
    assert.same({ 400, 1102, 1301 }, counts(generate.blocks(300)))
    assert.same({ 2, 7, 8 }, counts(generate.parallel(3)))
    assert.same({ 2, 64, 65 }, counts(generate.parallel(3, 20)))
  end)

  it("are drawn, as are the examples", function()
    assert_drawn(generate.blocks(4))
    assert_drawn(generate.parallel(3, 2))
    for _, variant in ipairs { "", "-exclusive-merge", "-exclusive-split" } do
      assert_drawn(shell.read("examples/order-handling" .. variant .. ".bpmn"))
    end
  end)

  it("refuse a size that is no whole number in range", function()
    for _, size in ipairs { 0, -1, 1.5, "many", 1e9 } do
      assert.matches("whole number from 1 to", select(2, pcall(generate.blocks, size)).message)
      assert.matches("length of a branch", select(2, pcall(generate.parallel, 2, size)).message)
    end
  end)
end)
