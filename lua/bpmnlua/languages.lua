-- Internal. Finds the language of a file. Languages are asked one at a time, so that a BPMN file
-- loads no other: first the user's own, then the shipped ones, then any that were added to those.
local xml = require "bpmnlua.xml"

local languages = {}

---@class bpmnlua.Language
---@field name string
---@field extensions? string[] Of the files that a scan of a folder picks up.
---@field format? "xml"|"text" A language is asked about a file that is not XML only if this is "text".
---@field recognise fun(root: table?, source: bpmnlua.Source): boolean
---@field load fun(source: bpmnlua.Source): table[]
---@field semantics table<string, table|fun(): table>
---@field default_semantics? string "standard" unless given.
---@field picker? string The option that picks one model of several.

local SHIPPED = { "bpmn", "activity", "petri" }

---Folders that somebody has put beside the shipped ones.
---@return bpmnlua.Language[]
local function added_languages()
  local folder = require("bpmnlua.core.os").shipped_folder("../templates", "share/bpmnlua/templates")
  return folder and require("bpmnlua.user_code").languages_in(folder, SHIPPED) or {}
end

---Asks one language after another, loading none before its turn.
---@param options table
---@param visit fun(language: bpmnlua.Language): any
---@return bpmnlua.Language? language The first for which `visit` is true.
local function find(options, visit)
  local path = os.getenv "BPMNLUA_PATH"
  local own = (path or options.templates) and require("bpmnlua.user_code").languages(options.templates, path)
  for _, language in ipairs(own or {}) do
    if visit(language) then return language end
  end
  for _, name in ipairs(SHIPPED) do
    local language = require("bpmnlua.templates." .. name)
    if visit(language) then return language end
  end
  for _, language in ipairs(added_languages()) do
    if visit(language) then return language end
  end
end

---Runs one of a language's functions, so that a mistake in it is reported where it was made.
---@param language bpmnlua.Language
---@param key string
---@param file string
---@return any
local function call(language, key, file, ...)
  local function explain(cause)
    local activity = ("in '%s' of the language '%s'"):format(key, language.name)
    return require("bpmnlua.user_code").blame(cause, activity, file, language[key])
  end
  local ok, result = xpcall(language[key], explain, ...)
  if not ok then error(result, 0) end
  return result
end

---Raises if no language recognises the source.
---@param source bpmnlua.Source
---@param options table
---@return bpmnlua.Language
function languages.recognise(source, options)
  local is_xml, root = pcall(xml.root, source)
  local found = find(options, function(language)
    local readable = is_xml or language.format == "text"
    return readable and call(language, "recognise", source.file, is_xml and root or nil, source)
  end)
  if found then return found end
  if not is_xml then error(root, 0) end
  return xml.refuse(source, root)
end

---@param language bpmnlua.Language
---@param source bpmnlua.Source
---@return table[] models Never empty.
function languages.load(language, source)
  local models = call(language, "load", source.file, source)
  if type(models) == "table" and type(models[1]) == "table" then return models end
  local message = type(models) == "table" and next(models) == nil and "the file holds no model"
    or ("'load' of the language '%s' must return a list of models"):format(language.name)
  return require("bpmnlua.errors").raise { file = source.file, message = message }
end

---The file extensions, without a dot, that a scan of a folder should pick up.
---@param options? table
---@return table<string, true>
function languages.extensions(options)
  local known = {}
  find(options or {}, function(language)
    for _, extension in ipairs(language.extensions or {}) do
      known[extension] = true
    end
  end)
  return known
end

return languages
