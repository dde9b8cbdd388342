-- Internal: the one file that the server was started on.

local bpmn = require "bpmnlua.bpmn"
local errors = require "bpmnlua.errors"
local files = require "bpmnlua.files"
local system = require "bpmnlua.core.os"
local xml = require "bpmnlua.xml"

local document = {}

---FNV-1a. It has to notice that an editor changed the file, not to resist an attack.
---@param text string
---@return string
local function revision_of(text)
  local hash = 0xcbf29ce484222325
  for index = 1, #text do
    hash = (hash ~ text:byte(index)) * 0x100000001b3
  end
  return ("%016x"):format(hash)
end

---@param source { file: string, text: string }
function document.require_bpmn(source)
  if bpmn.recognise(xml.root(source)) then return end
  errors.raise {
    file = source.file,
    message = "this is not a BPMN 2.0 model, and the page shows no other kind",
  }
end

---@param file string
---@return { name: string, path: string, xml: string, revision: string }
function document.read(file)
  local source = { file = file, text = files.read(file) }
  document.require_bpmn(source)
  return {
    name = file:match("[^/]*$"),
    path = system.real_path(file) or file,
    xml = xml.decode(source),
    revision = revision_of(source.text),
  }
end

---@param file string
---@param text string
---@param replaces? string the revision that the file must still have
---@return string revision
function document.save(file, text, replaces)
  local source = { file = file, text = text }
  document.require_bpmn(source)
  xml.parse(source)
  if replaces and system.kind(file) and revision_of(files.read(file)) ~= replaces then
    errors.raise { status = 409, message = "the file has changed on disk since it was opened" }
  end
  files.write(file, text)
  return revision_of(text)
end

return document
