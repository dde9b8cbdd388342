-- BPMN 2.0 processes and collaborations.
return {
  name = "bpmn",
  extensions = { "bpmn", "bpmn2", "bpmn.xml", "bpmn2.xml", "bpmn20.xml" },
  recognise = function(root)
    return require("bpmnlua.bpmn").recognise(root)
  end,
  load = function(source)
    return { require("bpmnlua.bpmn").read(source) }
  end,
  semantics = {
    standard = function()
      return require "bpmnlua.templates.bpmn.standard"
    end,
    paper = function()
      return require "bpmnlua.templates.bpmn.paper"
    end,
  },
  default_semantics = "standard",
}
