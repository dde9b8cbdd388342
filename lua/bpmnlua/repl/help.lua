-- Internal. The REPL's `help`, which prints itself whether it is called or not.
local TEXT = [[
Type Lua. The value of an expression is printed, and kept in _.

  open "FILE"                  load a model; a table of options may follow
  model, system, walk          the model, its rules, and where you are in its state space
  system:check()               check the general properties, or those of a list
  system:explore()             count the states
  model:find "Name"            an element, by name or id

  walk:step(1)                 take a step, by number, rule or element
  walk:back(), walk:forward()  undo and redo; both take a count
  walk:random(20, 7)           20 random steps, from the seed 7
  walk:seek "Unsafe"           go to the nearest state where a formula holds
  walk:follow(system:check())  load a counterexample, for forward to step through
  walk:rule()                  the rule behind the last step, or behind a number or name
  walk:why_not "Name"          why a rule, or an element, is not enabled
  walk:trace(), walk:state()   the steps so far, and the state as a graph
  walk:reload()                read the model and your templates again, and keep your place

bpmnlua and patterns are loaded. Tab completes, also names in a string. Ctrl-C stops, exit leaves.]]

---@return string
local function help()
  return TEXT
end

return setmetatable({}, { __tostring = help, __call = help })
