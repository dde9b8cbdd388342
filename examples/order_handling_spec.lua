-- What a team might demand of its own process models. With bpmnlua installed:
--   lua5.4 /usr/bin/busted examples/order_handling_spec.lua

local bpmnlua = require "bpmnlua"
local patterns = require "bpmnlua.patterns"

local folder = debug.getinfo(1, "S").source:match("^@(.*/)") or "./"

describe("order handling", function()
  local system

  -- A failure shows the whole report, with the steps that lead to the fault.
  local function demand(properties)
    local report = system:check(properties)
    assert(report.ok, tostring(report))
  end

  before_each(function()
    system = bpmnlua.load(folder .. "order-handling.bpmn"):compile()
  end)

  it("is safe and sound", function()
    demand()
  end)

  it("never ships twice at once", function()
    system:proposition("shippedTwice", { tokens = { ["Ship goods"] = 2 } })
    demand { patterns.never "shippedTwice" }
  end)

  it("does not ship while payment is being retrieved", function()
    demand { patterns.mutual_exclusion('at("Ship goods")', 'at("Retrieve payment")') }
  end)

  it("ships whatever is paid for", function()
    demand { patterns.response('at("Retrieve payment")', 'at("Ship goods")') }
  end)
end)
