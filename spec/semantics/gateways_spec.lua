local meaning = require "spec.support.meaning"

local is, holds, fails = meaning.is, meaning.holds, meaning.fails

describe("an exclusive gateway", function()
  it("takes any one outgoing flow, whatever the conditions", function()
    is("sound", "start -> xor -?> a -> xor2 -> end;  xor -/> b -> xor2;  xor -> c -> xor2")
    is("stuck, dead c", "start -> xor -> a -> and -> c;  xor -> b -> and")
  end)

  it("chooses independently of every other", function()
    is("stuck", "start -> and -> xor1 -> and2;  and -> xor2 -> and2;  xor1 -> and3;  xor2 -> and3")
  end)
end)

describe("a parallel gateway", function()
  it("takes a token from each incoming flow and puts one on each outgoing flow", function()
    is("sound", "start -> and -> a -> and2 -> c -> and3 -> end;  and -> b -> and2 -> d -> and3")
    is("unsafe, ends twice", "start -> and -> a -> xor -> end;  and -> b -> xor")
  end)
end)

local function fan(split, join, width)
  local lines = { ("start -> split:%s;  join:%s -> after -> end"):format(split, join) }
  for index = 1, width do
    lines[index + 1] = "split -> join"
  end
  return table.concat(lines, "\n")
end

describe("an inclusive split", function()
  it("takes any non-empty subset", function()
    holds('EF(at("a") & at("b")) & EG !at("a") & AF(at("a") | at("b"))', "start -> or -> a;  or -> b")
    assert.equal(7, #meaning.system("start -> or -> a;  or -> b;  or -> c"):walk():enabled())
  end)

  it("takes its default flow alone", function()
    is("sound", "start -> or -> a -> or2 -> xor -> end;  or -> b -> or2;  or -/> c -> xor")
    is("unsafe, ends twice", "start -> or -> a -> or2 -> xor -> end;  or -> b -> or2;  or -> c -> xor")
  end)
end)

describe("an inclusive join", function()
  it("waits for each token that can still come", function()
    for _, split in ipairs { "or", "and", "xor" } do
      is("sound", ("start -> s:%s -> a -> or -> end;  s -> b -> c -> or;  s -> or"):format(split))
    end
  end)

  it("goes on when the awaited token leaves by another way", function()
    is("sound", "start -> and -> a -> or -> end;  and -> xor -> or;  xor -> end2")
  end)

  it("sees past the blocks before it", function()
    local block = "s@:or -> a@ -> j@:or;  s@ -> x@:xor -> j@;  x@ -> end@;"
    local blocks = block:gsub("@", 1) .. block:gsub("@", 2) .. "start -> s1;  j1 -> xor -> s2;  j2 -> end"
    is("sound", blocks)
    is("sound", blocks .. ";  start -> late -> j2")
    is("unsafe, ends twice", blocks .. ";  start -> late -> xor")
  end)

  it("waits for ever for a token that is stuck", function()
    is("stuck, dead c x", "start -> and -> a -> or -> c;  and -> r -> or;  x ~> r;  x")
  end)

  it("does not wait for a token that can also reach a filled flow", function()
    is("unsafe, ends twice", "start -> and -> m:xor -> or -> end;  and -> xor -> m;  xor -> or")
  end)

  it("takes one token from each filled flow", function()
    is("unsafe, ends twice", "start -> and -> xor -> or -> end;  and -> xor;  and -> or")
  end)

  it("ignores paths through itself", function()
    is("sound", "start -> or -> a -> xor -> or;  xor -> end")
    is("sound", "start -> m:xor -> or1 -> a -> or2 -> xor -> end;  or1 -> b -> or2;  xor -> m")
  end)

  it("does not wait for the tokens of another instance", function()
    local body = "s(multi=2) { start2 -> xor -> a -> or -> c;  xor -> b -> or }"
    holds('EF(at("c") & at("b"))', "start -> " .. body)
  end)

  it("follows links and boundary events, and counts running activities", function()
    is("sound", "start -> and -> or -> end;  and -> throw(link=L);  catch(link=L) -> b -> or")
    is("sound", "start -> and -> or -> end;  and -> a;  late(on=a, timer) -> or")
    is("sound", "start -> and -> or -> end;  and -> s(loop) { start2 -> a } -> or")
    is("sound", "start -> and -> or -> end;  and -> a -> or;  remind(on=a, timer, noninterrupting) -> end2")
  end)

  it("waits for a compensation throw that is under way", function()
    is(
      "sound",
      "start -> a -> and -> or -> end;  and -> throw(compensate) -> or;  u(on=a, compensate, handler=h);  h"
    )
  end)

  it("waits for an activity that has shed a token by a non-interrupting event", function()
    is("sound", "start -> a -> or -> end;  remind(on=a, timer, noninterrupting) -> b -> or")
    holds(
      'AG !(at("a") & at("c"))',
      "start -> a;  remind(on=a, timer, noninterrupting) -> xor -> or -> c;  xor -> or"
    )
  end)

  it("joins and splits in one gateway", function()
    is("sound", "start -> or1 -> a -> or2 -> c -> or3 -> end;  or1 -> b -> or2 -> d -> or3")
    local wide = fan("or", "or", 5) .. ("; join -> or -> b" .. ("; join -> or"):rep(3))
    is("sound", wide)
  end)

  it("has as many rules as flows when there are many", function()
    local model = fan("and", "or", 9) .. "; split -> xor -> a -> join;  xor -> end2"
    is("sound", model)
    assert.is_true(meaning.system(model).grammar:rule_count() < 30)
    is("unsafe, ends twice", model .. "; split -> xor2 -> a;  xor2 -> join")
    is("stuck, dead after x", model .. "; split -> r -> join;  x ~> r;  x")
  end)

  it("refuses more than 16 flows, by name", function()
    local function refusal(text)
      return require "spec.support.raised"(meaning.system, text)
    end
    assert.matches(
      "inclusiveGateway 'split' has 17 outgoing flows.*limit of 16",
      refusal(fan("or", "xor", 17))
    )
    assert.matches("'join' has 64 incoming flows.*limit of 16", refusal(fan("and", "or", 64)))
    assert.matches("'join' has 13 incoming flows.*limit of 12", refusal(fan("and", "complex", 13)))
    assert.matches("task 'a' has 40 conditional flows", refusal("start -> a" .. ("; a -?> b"):rep(40)))
  end)
end)

describe("a complex gateway", function()
  local three = "start -> and -> a -> j:complex%s -> d -> end;  and -> b -> j;  and -> c -> j"

  it("splits like an inclusive one", function()
    is("sound", "start -> complex -> a -> or -> end;  complex -> b -> or")
    is("stuck", "start -> complex -> a -> and -> end;  complex -> b -> and")
  end)

  it("fires once, for the first token, and swallows the others", function()
    is("sound", three:format "")
    holds('EF(at("d") & at("b") & at("c"))', three:format "")
  end)

  it("waits for the count that its condition states", function()
    is("sound", three:format "(count=2)")
    holds('EF(at("d") & at("c")) & AG !(at("d") & at("b") & at("c"))', three:format "(count=2)")
    is("stuck, dead d", three:format "(count=4)")
  end)

  it("resets as soon as no more can come, so that it serves the next round", function()
    is("sound", "start -> m:xor -> xor -> a -> complex -> xor2 -> end;  xor -> b -> complex;  xor2 -> m")
  end)

  it("swallows only one token from a flow", function()
    is("unsafe, ends twice", "start -> and -> complex -> end;  and -> xor -> complex;  and -> xor")
  end)
end)

describe("an event-based gateway", function()
  local race = "start -> events -> m:%s -> a -> end;  events -> catch(timer) -> b -> end;"

  it("lets the first trigger win", function()
    is("sound", race:format "catch(message)" .. "process p { start2 -> s };  s ~> m")
    is("dead a s", race:format "catch(message)" .. "s ~> m;  s")
    is("stuck, dead a s", (race:format "catch(message)" .. "s ~> m;  s"):gsub("events", "xor") .. "")
  end)

  it("starts and ends a receiving task with its message", function()
    is("dead a m s", race:format "receive" .. "s ~> m;  s")
    is("dead a m s", race:format "task" .. "s ~> m;  s")
    is("dead late s", race:format "receive" .. "boundary(on=m, timer) -> late;  s")
  end)

  it("can always choose a target that waits for nothing, and warns of it", function()
    local model = race:format "task" .. "s ~> m;  m ~> other;  s;  pool other"
    is("stuck, dead a s", model)
    assert.same({ "plain-target m" }, meaning.warnings(model))
    assert.same({}, meaning.warnings(race:format "receive"))
  end)

  it("gives one signal to one of its targets", function()
    local model = "start -> events -> catch1(signal=S) -> a -> end;  events -> catch2(signal=S) -> b -> end"
    is("sound", model .. "; process p { start2 -> end2(signal=S) }")
    fails('EF(at("a") & at("b"))', model .. "; process p { start2 -> end2(signal=S) }")
  end)
end)
