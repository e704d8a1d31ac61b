#include "backends/llvm/inference/world.h"

namespace lox::jit {
namespace {

// The work allowed is in proportion to the program, and takes less time than LLVM will.
constexpr std::size_t kLeastBudget = 20'000'000;
constexpr std::size_t kBudgetForEachStep = 300;
// A few constants that reach one place keep their exact bounds.
constexpr int kGrowthsBeforeWidening = 4;
constexpr std::size_t kDeepestRun = 64;

} // namespace

World::World(Program& program, Inference& inference, Run run)
    : program(program), inference(inference), universe(inference.universe), run_(run),
      budget_(kLeastBudget) {
  for (const Routine& routine : program.routines)
    budget_ += routine.body->steps.size() * kBudgetForEachStep;
}

bool World::settle() {
  reach(program.routines.front(), 0);
  for (; !queue_.empty() && !hasGivenUp(); queue_.pop_front()) runWhileWaiting(*queue_.front());
  for (auto& [cell, inferred] : inference.globals) inferred.value = global(*cell).value;
  for (const Origin* holder : holders_) inference.items[holder] = items(*holder).value;
  return !hasGivenUp();
}

World::Place& World::field(const DeclaredClass& klass, const Symbol& name) {
  const auto [entry, isNew] = places_.try_emplace({Role::Field, &klass, name.id});
  if (isNew) fieldNames_[&klass].push_back(&name);
  return entry->second;
}

World::Place& World::items(const Origin& holder) {
  const auto [entry, isNew] = places_.try_emplace({Role::Items, &holder});
  if (isNew) holders_.push_back(&holder);
  return entry->second;
}

const Possible& World::read(Place& place) {
  ++universe.work;
  place.readers.insert(running_.back());
  return place.value;
}

void World::add(Place& place, const Possible& more) {
  ++universe.work;
  const Possible grown = place.growths < kGrowthsBeforeWidening ? universe.join(place.value, more)
                                                                : universe.widen(place.value, more);
  if (grown == place.value) return;
  if (grown.numbers != place.value.numbers) ++place.growths;
  place.value = grown;
  // Each will read it again, if it still needs it.
  for (Routine* reader : place.readers.takeVector()) runAgain(*reader);
}

void World::runAgain(Routine& routine) {
  if (waiting_.insert(&routine).second) queue_.push_back(&routine);
}

void World::reach(Routine& routine, StepIndex during) {
  const auto [entry, isNew] = inference.routines.try_emplace(&routine);
  if (isNew || during < entry->second.earliest) {
    entry->second.earliest = during;
    runAgain(routine);
  }
  if (running_.size() < kDeepestRun && !llvm::is_contained(running_, &routine))
    runWhileWaiting(routine);
}

void World::runWhileWaiting(Routine& routine) {
  running_.push_back(&routine);
  while (!hasGivenUp() && waiting_.erase(&routine)) run_(*this, routine);
  running_.pop_back();
}

} // namespace lox::jit
