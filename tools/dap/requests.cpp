// What the adapter does with each request.
#include "tools/dap/adapter.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <utility>

namespace lox::tools::dap {
namespace {

using protocol::Json;

constexpr const char* kUncaughtFilter = "uncaught";

// The system would take a path with a zero byte for a shorter one.
std::string checkedPath(std::string path) {
  if (path.find('\0') != std::string::npos) throw Refusal("A path can't have a zero byte.");
  return path;
}

// A count of 0 means all that there are.
Page pageIn(const Fields& arguments, const char* start, const char* count) {
  const std::size_t wanted = arguments.find<std::size_t>(count).value_or(0);
  return {arguments.find<std::size_t>(start).value_or(0), wanted != 0 ? wanted : SIZE_MAX};
}

Children childrenIn(const Fields& arguments) {
  const auto filter = arguments.find<std::string>("filter");
  if (!filter) return Children::All;
  if (*filter == "indexed") return Children::Items;
  if (*filter == "named") return Children::Named;
  throw Refusal(R"('filter' must be "indexed" or "named".)");
}

} // namespace

// Setting up.

Json Adapter::initialize(const Fields& arguments) {
  if (phase_ != Phase::New) throw Refusal("The session is already initialized.");
  if (arguments.find<std::string>("pathFormat").value_or("path") != "path")
    throw Refusal(R"(The only 'pathFormat' that is supported is "path".)");
  lineShift_ = arguments.find<bool>("linesStartAt1").value_or(true) ? 0 : 1;
  columnShift_ = arguments.find<bool>("columnsStartAt1").value_or(true) ? 0 : 1;
  showsTypes_ = arguments.find<bool>("supportsVariableType").value_or(false);
  phase_ = Phase::Initialized;
  afterReply_ = [this] { sendEvent("initialized", Json::object()); };

  const Json filter = {
      {"filter", kUncaughtFilter}, {"label", "Uncaught errors"}, {"default", true}};
  return {{"supportsConfigurationDoneRequest", true},
          {"supportsConditionalBreakpoints", true},
          {"supportsEvaluateForHovers", true},
          {"supportsExceptionInfoRequest", true},
          {"supportsDelayedStackTraceLoading", true},
          {"supportsTerminateRequest", true},
          {"exceptionBreakpointFilters", Json::array({filter})}};
}

Json Adapter::launch(const Fields& arguments) {
  if (phase_ != Phase::Initialized) throw Refusal("A session can launch only one program.");
  const Launch wanted{.program = checkedPath(arguments.require<std::string>("program")),
                      .arguments = arguments.find<std::vector<std::string>>("args").value_or(
                          std::vector<std::string>()),
                      .folder = checkedPath(arguments.find<std::string>("cwd").value_or("")),
                      .input = checkedPath(arguments.find<std::string>("stdin").value_or("")),
                      .stopOnEntry = arguments.find<bool>("stopOnEntry").value_or(false),
                      .noDebug = arguments.find<bool>("noDebug").value_or(false)};
  program_ = launcher_(wanted, *this);
  program_->setStopsOnErrors(stopsOnErrors_);
  noDebug_ = wanted.noDebug;
  phase_ = Phase::Launched;
  afterReply_ = [this] { placeWaitingBreakpoints(); };
  return {};
}

void Adapter::placeWaitingBreakpoints() {
  for (const auto& [path, wanted] : std::exchange(waitingBreakpoints_, {})) {
    const std::vector<Placement> placed = program_->setBreakpoints(path, wanted);
    for (std::size_t at = 0; at < wanted.size(); ++at)
      sendEvent("breakpoint",
                {{"reason", "changed"}, {"breakpoint", describe(wanted[at], placed[at])}});
  }
}

Json Adapter::setBreakpoints(const Fields& arguments) {
  const std::string path =
      checkedPath(arguments.require<Fields>("source").require<std::string>("path"));
  std::vector<Breakpoint> wanted;
  if (const auto given = arguments.find<std::vector<Fields>>("breakpoints")) {
    for (const Fields& fields : *given) {
      std::optional<std::size_t> column = fields.find<std::size_t>("column");
      if (column) *column += columnShift_;
      wanted.push_back({++lastBreakpointId_, fields.require<std::size_t>("line") + lineShift_,
                        column, fields.find<std::string>("condition").value_or("")});
    }
  } else if (const auto lines = arguments.find<std::vector<std::size_t>>("lines")) {
    for (const std::size_t line : *lines)
      wanted.push_back({++lastBreakpointId_, line + lineShift_, std::nullopt, ""});
  }

  std::vector<Placement> placed(wanted.size(), {std::nullopt, "The program is not yet launched."});
  if (program_ != nullptr)
    placed = program_->setBreakpoints(path, wanted);
  else
    waitingBreakpoints_[path] = wanted;
  Json described = Json::array();
  for (std::size_t at = 0; at < wanted.size(); ++at)
    described.push_back(describe(wanted[at], placed[at]));
  return {{"breakpoints", std::move(described)}};
}

Json Adapter::setExceptionBreakpoints(const Fields& arguments) {
  const auto filters = arguments.require<std::vector<std::string>>("filters");
  for (const std::string& filter : filters)
    if (filter != kUncaughtFilter) throw Refusal("There is no filter '" + filter + "'.");
  stopsOnErrors_ = !filters.empty();
  if (program_ != nullptr) program_->setStopsOnErrors(stopsOnErrors_);
  return {};
}

Json Adapter::configurationDone(const Fields&) {
  isConfigured_ = true;
  return {};
}

Json Adapter::describe(const Location& location) const {
  const std::string name = location.path.substr(location.path.rfind('/') + 1);
  return {{"source", {{"name", name}, {"path", location.path}}},
          {"line", location.line - lineShift_},
          {"column", location.column - columnShift_}};
}

Json Adapter::describe(const Breakpoint& breakpoint, const Placement& placement) const {
  Json json;
  if (placement.location) {
    json = describe(*placement.location);
  } else {
    json["message"] = placement.whyNot;
    json["reason"] = program_ != nullptr ? "failed" : "pending";
  }
  json["id"] = breakpoint.id;
  json["verified"] = placement.location.has_value();
  return json;
}

// Looking.

// A variable and the result of an evaluation differ in what they call the value.
Json Adapter::describe(const Variable& variable, const char* valueField) const {
  Json json = {{valueField, variable.value}, {"variablesReference", variable.reference}};
  if (showsTypes_) json["type"] = variable.type;
  if (variable.items) json["indexedVariables"] = *variable.items;
  return json;
}

void Adapter::checkThread(const Fields& arguments) {
  if (arguments.find<std::size_t>("threadId").value_or(kThread) != kThread)
    throw Refusal("There is no such thread.");
}

Debuggee& Adapter::haltedProgram() {
  if (phase_ != Phase::Halted) throw Refusal("The program is not stopped.");
  return *program_;
}

// Ids count from 1, because some clients take 0 for none.
std::size_t Adapter::frameWithId(std::size_t id) {
  if (id > haltedProgram().frameCount() || id == 0) throw Refusal("There is no such frame.");
  return id - 1;
}

Json Adapter::threads(const Fields&) {
  Json all = Json::array();
  if (phase_ != Phase::Ended) all.push_back({{"id", kThread}, {"name", "main"}});
  return {{"threads", std::move(all)}};
}

Json Adapter::stackTrace(const Fields& arguments) {
  checkThread(arguments);
  Debuggee& program = haltedProgram();
  const auto [start, count] = pageIn(arguments, "startFrame", "levels");
  Json frames = Json::array();
  for (std::size_t at = start; at < program.frameCount() && at - start < count; ++at) {
    const StackFrame frame = program.frame(at);
    Json json = describe(frame.location);
    json["id"] = at + 1;
    json["name"] = frame.name;
    frames.push_back(std::move(json));
  }
  return {{"stackFrames", std::move(frames)}, {"totalFrames", program.frameCount()}};
}

Json Adapter::scopes(const Fields& arguments) {
  const std::size_t frame = frameWithId(arguments.require<std::size_t>("frameId"));
  Json all = Json::array();
  for (const auto& [name, reference, isLocals] : program_->scopes(frame)) {
    all.push_back({{"name", name}, {"variablesReference", reference}, {"expensive", false}});
    if (isLocals) all.back()["presentationHint"] = "locals";
  }
  return {{"scopes", std::move(all)}};
}

Json Adapter::variables(const Fields& arguments) {
  const auto parent = arguments.require<std::size_t>("variablesReference");
  const Page page = pageIn(arguments, "start", "count");
  Json all = Json::array();
  for (const Variable& variable : haltedProgram().variables(parent, childrenIn(arguments), page)) {
    all.push_back(describe(variable, "value"));
    all.back()["name"] = variable.name;
  }
  return {{"variables", std::move(all)}};
}

Json Adapter::evaluate(const Fields& arguments) {
  const auto expression = arguments.require<std::string>("expression");
  std::optional<std::size_t> frame = arguments.find<std::size_t>("frameId");
  if (frame) frame = frameWithId(*frame);
  const Effects effects =
      arguments.find<std::string>("context") == "hover" ? Effects::Forbidden : Effects::Allowed;
  return describe(haltedProgram().evaluate(frame, expression, effects), "result");
}

Json Adapter::exceptionInfo(const Fields& arguments) {
  checkThread(arguments);
  if (phase_ != Phase::Halted || halt_.reason != Halt::Reason::Error)
    throw Refusal("The program is not stopped at an error.");
  Json body = {
      {"exceptionId", halt_.errorName}, {"description", halt_.message}, {"breakMode", "unhandled"}};
  if (!halt_.detail.empty()) body["details"]["message"] = halt_.detail;
  return body;
}

// Steering.

template <Command How>
Json Adapter::resume(const Fields& arguments) {
  checkThread(arguments);
  haltedProgram();
  command_ = How;
  if (How == Command::Continue) return {{"allThreadsContinued", true}};
  return {};
}

Json Adapter::pause(const Fields& arguments) {
  checkThread(arguments);
  if (phase_ == Phase::Halted) return {};
  if (phase_ != Phase::Running) throw Refusal("The program is not running.");
  if (noDebug_) throw Refusal("The program was launched with 'noDebug'.");
  command_ = Command::Pause;
  return {};
}

Json Adapter::terminate(const Fields&) {
  if (phase_ == Phase::Running || phase_ == Phase::Halted) {
    command_ = Command::End;
  } else if (phase_ != Phase::Ended) {
    phase_ = Phase::Ended;
    afterReply_ = [this] { sendEvent("terminated", Json::object()); };
  }
  return {};
}

Json Adapter::disconnect(const Fields&) {
  isDisconnected_ = true;
  command_ = Command::End;
  return {};
}

Adapter::Handler Adapter::handlerOf(std::string_view command) {
  static constexpr std::pair<std::string_view, Handler> kHandlers[] = {
      {"initialize", &Adapter::initialize},
      {"launch", &Adapter::launch},
      {"setBreakpoints", &Adapter::setBreakpoints},
      {"setExceptionBreakpoints", &Adapter::setExceptionBreakpoints},
      {"configurationDone", &Adapter::configurationDone},
      {"threads", &Adapter::threads},
      {"stackTrace", &Adapter::stackTrace},
      {"scopes", &Adapter::scopes},
      {"variables", &Adapter::variables},
      {"evaluate", &Adapter::evaluate},
      {"exceptionInfo", &Adapter::exceptionInfo},
      {"continue", &Adapter::resume<Command::Continue>},
      {"next", &Adapter::resume<Command::StepOver>},
      {"stepIn", &Adapter::resume<Command::StepIn>},
      {"stepOut", &Adapter::resume<Command::StepOut>},
      {"pause", &Adapter::pause},
      {"terminate", &Adapter::terminate},
      {"disconnect", &Adapter::disconnect},
  };
  for (const auto& [name, handler] : kHandlers)
    if (name == command) return handler;
  return nullptr;
}

} // namespace lox::tools::dap
