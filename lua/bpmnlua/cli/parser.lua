-- Turns the table of commands into argparse parsers, and words into settings.

local argparse = require "argparse"
local errors = require "bpmnlua.errors"
local values = require "bpmnlua.cli.values"

local parser = {}

---@param option bpmnlua.cli.Option
---@return fun(settings: table, key: string, word: string)
local function action(option)
  return function(settings, key, word)
    local value, wanted = option.list and { word } or word, nil
    if option.kind then
      value, wanted = values[option.kind](word)
    end
    if not value then
      errors.raise { message = ("%s wants %s, not '%s'"):format(option.name, wanted, word) }
    end
    if not option.list then
      settings[key] = value
      return
    end
    settings[option.list] = settings[option.list] or {}
    table.move(value, 1, #value, #settings[option.list] + 1, settings[option.list])
  end
end

---Adds a command's options to an argparse parser or command.
---@param target table
---@param command bpmnlua.cli.Command
function parser.add_options(target, command)
  for _, group in ipairs(command.options) do
    for _, option in ipairs(group) do
      if option.value then
        local added = target:option(option.name):argname(option.value):action(action(option))
        if option.choices then added:choices(option.choices) end
      else
        target:flag(option.name)
      end
    end
  end
end

---@param command bpmnlua.cli.Command
---@param words string[]
---@return bpmnlua.cli.Settings
function parser.parse(command, words)
  local target = argparse("bpmnlua " .. command.name):add_help(false)
  target:argument("operands"):args("*")
  target:flag("-h --help")
  parser.add_options(target, command)
  function target.error(_, message)
    errors.raise { message = message:gsub("%s*\n%s*", "; ") .. "" }
  end
  return target:parse(words)
end

return parser
