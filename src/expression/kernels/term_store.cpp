#include "expression/kernels/term_store.hpp"

#include <algorithm>
#include <numeric>

namespace keel::expression {
namespace {

constexpr Index kBlocksForAThread = 64;

}  // namespace

TermStore::TermStore(const TermModel& model, const std::vector<Function>& functions,
                     bool with_hessian, Workers& workers)
    : workers_(workers),
      kernels_(model.shapes.size()),
      first_multiplier_(model.variable_count()),
      one_(to_index(std::size_t{0} + first_multiplier_ + model.intermediates.size() + model.m + 1)),
      call_order_(with_hessian ? 2 : 1) {
  Index registers = 0;
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    const Shape& shape = model.shapes[k];
    if (shape.is_call()) {
      calls_.resize(kernels_.size());
      calls_[k].emplace(shape, functions[shape.tokens[0].argument], call_order_);
    }
    kernels_[k] = compile(shape);
    registers = std::max(registers, kernels_[k].registers);
  }
  registers_.assign(workers.threads(), std::vector<double>(registers * kBlockSize));
  place_blocks(model);
  fill_blocks(model);

  for (const Placement& placement : blocks_) {
    const Kernel& kernel = kernels_[placement.shape];
    if (!kernel.has_constant_hessian) continue;
    run_program(kernel.programs[2], block(placement), data(), registers_[0].data());
  }
}

void TermStore::place_blocks(const TermModel& model) {
  std::vector<Index> order(model.groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index group) { return model.groups[group].level; });
  const Index last_level = model.levels.empty() ? 0 : std::ranges::max(model.levels);
  level_starts_.assign(last_level + 2, 0);
  first_blocks_.resize(order.size());

  std::size_t numbers = std::size_t{1} + one_;
  std::size_t inputs = 0;
  for (const Index k : order) {
    const Group& group = model.groups[k];
    first_blocks_[k] = to_index(blocks_.size());
    for (Index done = 0; done < group.count; done += kBlockSize) {
      const Index count = std::min(kBlockSize, group.count - done);
      const Index width = (count + kLaneMultiple - 1) / kLaneMultiple * kLaneMultiple;
      blocks_.push_back({group.shape, count, width, to_index(numbers), to_index(inputs)});
      ++level_starts_[group.level + 1];
      numbers += static_cast<std::size_t>(width) * kernels_[group.shape].columns;
      inputs += static_cast<std::size_t>(width) * model.shapes[group.shape].inputs;
    }
  }
  std::partial_sum(level_starts_.begin(), level_starts_.end(), level_starts_.begin());
  numbers_.resize(to_index(numbers));
  numbers_[one_] = 1;
  inputs_.resize(to_index(inputs));
}

// The padding repeats the last term.
void TermStore::fill_blocks(const TermModel& model) {
  for (std::size_t g = 0; g < model.groups.size(); ++g) {
    const Group& group = model.groups[g];
    const Shape& shape = model.shapes[group.shape];
    for (Index done = 0; done < group.count; done += kBlockSize) {
      const Placement& placement = blocks_[first_blocks_[g] + done / kBlockSize];
      const auto transpose = [&](const auto& by_term, Index fields, auto* by_field) {
        for (Index field = 0; field < fields; ++field) {
          for (Index lane = 0; lane < placement.width; ++lane) {
            const std::size_t term = done + std::min(lane, placement.count - 1);
            *by_field++ = by_term[term * fields + field];
          }
        }
      };
      transpose(group.inputs, shape.inputs, inputs_.data() + placement.first_input);
      transpose(group.slots, shape.slots, data() + placement.first_column);
      find_parameters(shape, placement);
    }
  }
}

void TermStore::find_parameters(const Shape& shape, const Placement& placement) {
  Index column = placement.first_column;
  for (const Token& token : shape.tokens) {
    for (Index lane = 0; token.op == Op::kParameter && lane < placement.count; ++lane) {
      parameters_.addresses.push_back(column + lane);
      parameters_.nodes.push_back(static_cast<Index>(numbers_[column + lane]));
    }
    if (token.op == Op::kParameter || token.op == Op::kSlot) column += placement.width;
  }
}

Block TermStore::block(const Placement& placement) {
  return {placement.count, placement.width, data() + placement.first_column,
          inputs_.data() + placement.first_input};
}

void TermStore::run(int order, Range blocks) {
  workers_.share(blocks, kBlocksForAThread, [&](Range part, int worker) {
    for (Index k = part.begin; k < part.end; ++k) {
      const Kernel& kernel = kernels_[blocks_[k].shape];
      if (kernel.programs[order].empty() || (order == 2 && kernel.has_constant_hessian)) continue;
      run_program(kernel.programs[order], block(blocks_[k]), data(), registers_[worker].data());
    }
  });
}

// On one thread, since the user's function need not be safe to call from several.
void TermStore::run_calls(int order, Range blocks) {
  if (calls_.empty()) return;
  for (Index k = blocks.begin; k < blocks.end; ++k) {
    const Index shape = blocks_[k].shape;
    if (std::optional<CallKernel>& call = calls_[shape]) {
      call->run(order, block(blocks_[k]), kernels_[shape].call_results, data());
    }
  }
}

void TermStore::compute_values(Index level) {
  const Range blocks = {level_starts_[level], level_starts_[level + 1]};
  run(0, blocks);
  run_calls(0, blocks);
}

// The user's function gives its Hessian in the same call as its gradient, which costs less than a
// further call.
void TermStore::compute_gradients() {
  run(1, {0, level_starts_.back()});
  run_calls(call_order_, {0, level_starts_.back()});
}

void TermStore::clear_weights() {
  for (const Placement& placement : blocks_) {
    const Index weight = kernels_[placement.shape].weight;
    if (weight == kNone) continue;
    std::fill_n(data() + placement.first_column + weight * placement.width, placement.width, 0.0);
  }
}

void TermStore::compute_hessians() { run(2, {0, level_starts_.back()}); }

}  // namespace keel::expression
