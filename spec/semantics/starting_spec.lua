local meaning = require "spec.support.meaning"

local is, holds, fails = meaning.is, meaning.holds, meaning.fails

describe("starting a process", function()
  it("happens once", function()
    is("sound", "start -> a -> end")
    holds('AG !(running("main") >= 2) & AF terminated("main")', "start(timer) -> a -> end")
  end)

  it("is left to the caller if another process calls it", function()
    local called = "process p { start2 -> b -> end2 }"
    is("sound", "start -> c(calls=p) -> end;" .. called)
    is("dead b c", "start -> end;  c(calls=p);" .. called)
  end)

  it("is not the environment's if every start is triggered from inside", function()
    is("dead a b", "process p { start(message) -> b };  start2 -> end2;  a ~> start;  a")
    is("dead a", "process p { start(message) -> b;  start3(timer) -> b };  start2 -> end2;  a ~> start;  a")
  end)

  it("takes exactly one of the starts that the environment can trigger", function()
    local starts = "start -> x:%s -> a -> end;  start2(timer) -> x;  start3(message) -> x;  start4 -> x"
    is("sound", starts:format "xor")
    is("stuck, dead a", starts:format "and")
  end)

  it("comes before any other step, if there is a none start or no start", function()
    local thrower = "start -> throw(signal=S) -> end;"
    is("sound", thrower .. "process p { start2 -> catch(signal=S) -> a }")
    is("sound", thrower .. "process p { catch(signal=S) -> a }")
    is("sound", thrower .. "process p { start2 -> catch(signal=S) -> a;  start3(timer) -> catch }")
    is("stuck", thrower .. "process p { start2(timer) -> catch(signal=S) -> a }")
  end)

  it("combines the choices of several processes", function()
    local two = [[process p { start -> a;  start2 -> b };  process q { start3 -> c;  start4 -> d }
      process r { start5(timer) -> throw(signal=S) };  process s { start6 -> catch(signal=S) -> e }]]
    is("sound", two)
    holds('EF(at("a") & at("d")) & EF(at("b") & at("c")) & AG !(at("a") & at("b"))', two)
  end)

  local function three(step)
    return ("start -> t1%s -> t2%s -> t3%s -> gate -> end;"):format(step, step, step)
  end

  it("makes an instance for each message, which waits while too many are live", function()
    local model = three ""
      .. "process p { start2(message) -> b -> end2 };  t1 ~> start2;  t2 ~> start2;  t3 ~> start2"
    is("sound", model)
    holds('EF running("p") >= 2 & AG running("p") <= 2', model)
    holds('EF running("p") >= 3', model, { instances = 3 })
    holds("no-undelivered-messages", model, { instances = 1 })
  end)

  it("misses a signal while too many are live", function()
    local model = three ":throw(signal=S)" .. "process p { start2(signal=S) -> b };  b ~> r;  r"
    fails('AF message("b_to_r") == 3', model, { message_capacity = 3 })
    holds('AF message("b_to_r") == 3', model, { instances = 3, message_capacity = 3 })
  end)

  it("does not count an instance that has ended as live", function()
    local model = [[start -> xor -> ask:throw(signal=S) -> answer:catch(message) -> xor2 -> end;  xor2 -> xor
      process p { start2(signal=S) -> end2(message) };  end2 ~> answer]]
    is("sound", model, { instances = 1 })
  end)

  it("makes an instance for each start that one signal reaches, while there is room", function()
    local model = "start -> end(signal=S);  process p { start2(signal=S) -> a;  start3(signal=S) -> b }"
    holds('EF running("p") >= 2', model)
    holds('AG running("p") <= 1', model, { instances = 1 })
  end)
end)

describe("instantiate", function()
  it("makes a receive task a start", function()
    is("sound", "r:receive(instantiate) -> a -> end")
    is("dead a r s", "r:receive(instantiate) -> a;  process p { start -> end;  s };  s ~> r")
    is("sound", "r:receive(instantiate) -> a;  process p { start -> s };  s ~> r")
  end)

  local sender = "process p { start -> s1 -> s2 };  s1 ~> m1;  s2 ~> m2"
  local gateway = "g:events(instantiate%s) -> m1:catch(message) -> j:and -> a;  g -> m2:receive -> j;"

  it("lets an exclusive gateway start an instance for each trigger", function()
    is("stuck, dead a", gateway:format "" .. sender)
    is("sound", gateway:format(""):gsub("j:and", "j:xor") .. sender)
  end)

  it("lets a parallel gateway await the other triggers in one instance", function()
    is("sound", gateway:format ", parallel" .. sender)
    holds('AG running("main") <= 1', gateway:format ", parallel" .. sender)
    is("stuck, dead a m2 s2", gateway:format ", parallel" .. sender:gsub("s1 %-> s2", "s1;  s2"))
  end)

  it("gives a signal or a timer to the instance that awaits it at a parallel gateway", function()
    local model = "g:events(instantiate, parallel) -> catch1(signal=S) -> j:and -> a;  g -> catch2(%s) -> j;"
    local throws = "process p { start -> throw1(signal=S) -> throw2(signal=T) }"
    is("sound", model:format "signal=T" .. throws)
    is("sound", model:format "timer" .. throws)
  end)

  it("is void behind an incoming flow, and so is triggeredByEvent", function()
    is("stuck, dead a s", "start -> r:receive(instantiate) -> a;  s ~> r;  s")
    is("sound", "start -> e:eventsub { start2(message) -> a } -> end")
  end)
end)

describe("a subprocess or called process", function()
  it("starts at one of its none start events", function()
    is("dead c", "start -> s { start2 -> a;  start3 -> b;  start4(timer) -> c }")
    holds('AG !(at("a") & at("b"))', "start -> s { start2 -> a;  start3 -> b }")
  end)

  it("starts at any start event if it has no none start, without waiting", function()
    is("dead x", "start -> s { start2(message) -> a;  start3(timer) -> b };  x ~> start2;  x")
    is("sound", "start -> c(calls=p);  process p { start2(signal=S) -> a }")
  end)

  it("starts before an instantiating node if it has no start event", function()
    is("dead b", "start -> s { r:receive(instantiate) -> a;  b }")
  end)
end)

describe("a scope without a start", function()
  it("puts a token before each node without incoming flow", function()
    is("sound", "a -> and -> c;  xor -> and;  and2 -> and;  catch(timer) -> and;  end")
    is("unsafe, ends twice", "start -> s { a -> xor -> end;  b -> xor }")
  end)

  it("leaves out boundary events, link catches, handlers and event subprocesses", function()
    is(
      "dead b c e f h",
      [[a;  boundary(message) -> b;  catch(link=L) -> c;  h(compensation)
      e:eventsub { start(compensate) -> f }]]
    )
  end)

  it("is the only one in which such a node runs", function()
    is("dead b", "start -> a;  b -> a")
    is("dead b", "start -> a;  and -> b")
  end)
end)

describe("ending", function()
  it("consumes the token at a node without outgoing flows", function()
    is(
      "sound",
      "start -> and -> a;  and -> xor;  and -> and2;  and -> or;  and -> events;  and -> catch(timer)"
    )
  end)

  it("waits for the children of an instance", function()
    holds('AG(at("a") -> running("main"))', "start -> s { start2 -> a }")
  end)

  it("ignores the outgoing flows of end events and link throws", function()
    is("dead a b", "start -> throw(link=L) -> a;  catch(link=L) -> end -> b")
  end)

  it("passes a token through a start or a boundary event", function()
    is("sound", "start -> a -> start2(message) -> b -> boundary(timer) -> c")
  end)

  it("clears the scope at a terminate end event, at any depth", function()
    local model = "start -> and -> s { start2 -> t { start3 -> xor -> a -> xor } };  and -> end%s"
    is("sound", model:format "(terminate)")
    is("stuck", model:format "")
  end)

  it("lets the parent go on after a terminate end event", function()
    is("sound", "start -> s { start2 -> and -> xor -> a -> xor;  and -> end2(terminate) } -> b -> end")
    is("stuck", "start -> and -> xor -> a -> xor;  and -> s { start2 -> end2(terminate) }")
  end)
end)

describe("several flows at an activity or event", function()
  it("merge like an exclusive gateway", function()
    is("sound", "start -> xor -> a -> c -> end;  xor -> b -> c")
    is("unsafe, ends twice", "start -> and -> a -> catch(timer) -> end;  and -> b -> catch")
  end)

  it("fork", function()
    is("sound", "start -> a -> and -> end;  a -> throw -> and;  throw -> and")
  end)

  it("are taken in any subset if they have conditions, but at least one", function()
    local model = "start -> a -?> b -> or -> c;  a -?> d -> or"
    holds('AF at("c") & EF(at("b") & at("d")) & EG !at("b") & EG !at("d")', model)
    is("stuck", (model:gsub("or", "and")))
    holds('AF at("b")', "start -> a -?> b")
  end)

  it("include the default flow only when no conditional one is taken", function()
    local model = "start -> a -?> b;  a -/> c;  a -> d"
    is("sound", model)
    holds('AG !(at("b") & at("c")) & AF at("d") & AF(at("b") | at("c"))', model)
    fails('AF at("b")', "start -> a -?> b;  a -> d")
  end)

  it("have a condition even if it is empty", function()
    local xml = require("spec.support.notation").xml "start -> a -?> b -> and;  a -?> c -> and"
    local emptied, count = xml:gsub("(<conditionExpression[^>]*>)[^<]+", "%1")
    assert.equal(2, count)
    local system = require("bpmnlua").load({ file = "empty.bpmn", text = emptied }):compile()
    assert.is_false(system:check({ "option-to-complete" }).ok)
  end)
end)
