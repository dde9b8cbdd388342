-- Reading the manual's pages, and a place to run their examples.

local shell = require "spec.support.shell"
local system = require "bpmnlua.core.os"

local manual = {}

function manual.pages()
  local pages = { "README.md" }
  for _, name in ipairs(system.list("docs")) do
    if name:find("%.md$") then pages[#pages + 1] = "docs/" .. name end
  end
  return pages
end

-- The blocks whose fence fits a pattern, each as { kind, line, text }, where `line` is that of its first line of text.
function manual.blocks(page, kind)
  local blocks, open, number = {}, nil, 0
  for line in io.lines(page) do
    number = number + 1
    local fence = line:match("^%s*```(.*)")
    if fence and open then
      if open.kind:find("^" .. kind .. "$") then blocks[#blocks + 1] = open end
      open = nil
    elseif fence then
      open = { kind = fence, line = number + 1, text = "" }
    elseif open then
      open.text = open.text .. line .. "\n"
    end
  end
  return blocks
end

-- A temporary stand-in for the project's root. `folder:execute(line)` runs there, with bpmnlua on the path.
-- It holds the files that the page, if one is given, shows in blocks marked `file=PATH`.
function manual.sandbox(page)
  local folder = shell.folder()
  local root = shell.quote(folder.path)
  shell.execute(("cp -r examples templates docs %s && mkdir %s/scripts"):format(root, root))
  shell.execute(("ln -s %s %s/scripts/bpmnlua"):format(shell.quote(shell.program), root))
  for _, block in ipairs(page and manual.blocks(page, "%S* file=%S+") or {}) do
    folder:write(block.kind:match("file=(%S+)"), block.text)
  end
  function folder.execute(_, line)
    return shell.execute(('cd %s && export PATH="$PWD/scripts:$PATH" && { %s\n} 2>&1'):format(root, line))
  end
  return folder
end

return manual
