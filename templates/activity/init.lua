-- UML activity diagrams: XMI from Eclipse UML2 and Papyrus, and the dialect of the Transformation Tool
-- Contest 2015.
local TTC = "^http://activitydiagram/"
local UML = { "eclipse%.org/uml2/", "omg%.org/spec/UML/" }

---@param text string
---@return boolean
local function mentions_uml(text)
  return text:find(UML[1]) ~= nil or text:find(UML[2]) ~= nil
end

return {
  name = "activity",
  extensions = { "uml" },
  picker = "activity",
  recognise = function(root, source)
    if root.namespace:find(TTC) or mentions_uml(root.namespace) then return true end
    return root.name == "XMI" and mentions_uml(source.text)
  end,
  load = function(source)
    local root = require("bpmnlua.xml").parse(source)
    local dialect = root.namespace:find(TTC) and "ttc" or "uml"
    return require("bpmnlua.templates.activity." .. dialect).read(root)
  end,
  semantics = {
    standard = function()
      return require "bpmnlua.templates.activity.standard"
    end,
  },
}
