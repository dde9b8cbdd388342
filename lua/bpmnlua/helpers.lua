-- Small things that most languages and template sets need.

return {
  read = require("bpmnlua.files").read,
  sorted_keys = require "bpmnlua.sorted_keys",
  suggest = require "bpmnlua.suggest",
}
