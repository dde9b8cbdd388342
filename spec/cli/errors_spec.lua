local errors = require "bpmnlua.errors"

describe("an error object", function()
  it("reads as file, line and cause", function()
    assert.equal("a.bpmn:3: broken", tostring(errors.new { file = "a.bpmn", line = 3, message = "broken" }))
    assert.equal("a.bpmn: broken", tostring(errors.new { file = "a.bpmn", message = "broken" }))
    assert.equal("cause: broken", "cause: " .. errors.new { message = "broken" })
  end)

  it("differs from a fault in a program", function()
    assert.is_true(errors.is(select(2, pcall(errors.raise, { message = "broken" }))))
    assert.is_false(errors.is("broken"))
    assert.error_matches(function()
      errors.raise "broken"
    end, "raise: want a table with a message")
  end)
end)
