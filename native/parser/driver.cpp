#include "parser/driver.hpp"

#include "parser/lexer.hpp"
#include "support/reserve.hpp"

namespace modalsat {
namespace {

class Driver {
public:
    Driver(const Grammar& grammar, std::string_view text, size_t max_depth, Limits& limits)
        : grammar_(grammar), text_(text), max_depth_(max_depth), limits_(limits), stack_(kSmallProblem) {
        reserve_each(kSmallProblem, result_.graph.nodes, result_.graph.names);
    }

    // Returns false at the first token that does not fit, with `tokens_read()` tokens before it.
    bool run(size_t start, size_t token_limit = SIZE_MAX) {
        stack_[0] = {grammar_.start_state, kSyntaxTop, start, start};
        previous_end_ = start;
        for (;; ++tokens_read_) {
            token_ = next_token(grammar_, text_, previous_end_);
            if (token_.terminal == Grammar::kNoTerminal || tokens_read_ == token_limit) return false;
            limits_.spend(8 + token_.end - previous_end_);
            if (line_break_ends_statement()) feed({grammar_.line_end, previous_end_, previous_end_});
            if (!feed(token_)) return false;
            if (token_.terminal == Grammar::kEndOfInput) return true;
            previous_end_ = token_.end;
        }
    }

    size_t tokens_read() const { return tokens_read_; }
    ParsedText take_result() { return std::move(result_); }

    SyntaxFault describe_fault() const {
        SyntaxFault fault{token_.start, token_.end, previous_end_, {}, {}};
        for (int terminal = 0; terminal < static_cast<int>(grammar_.terminal_names.size()); ++terminal) {
            if (would_accept(terminal)) fault.expected.push_back(grammar_.terminal_names[terminal]);
        }
        for (size_t at = top_; at > 0 && !fault.open_bracket; --at) {
            const Item& item = stack_[at];
            if (item.end > item.start && text_[item.end - 1] == '(') fault.open_bracket = item.end - 1;
            // A closed pair that is not yet reduced.
            if (at == top_ && at > 3 && item.end == item.start + 1 && text_[item.start] == ')') at -= 2;
        }
        return fault;
    }

private:
    struct Item {
        uint32_t state;
        SyntaxRef formula;
        size_t start, end;
    };

    struct UnitRun {
        uint32_t key = UINT32_MAX;
        uint16_t state = 0;
        int16_t action = 0;
    };

    // A line break ends a statement if the next token cannot continue it. A token that could be
    // either a connective or an atom (`v`) continues it only if a formula follows.
    bool line_break_ends_statement() const {
        if (grammar_.line_end == Grammar::kNoTerminal || token_.start == previous_end_) return false;
        const auto starts_formula = [&](int terminal) {
            return terminal != Grammar::kNoTerminal && (grammar_.terminal_flags[terminal] & kStartsFormula);
        };
        const bool continues = grammar_.action(stack_[top_].state, token_.terminal) != 0;
        if (continues && !starts_formula(token_.terminal)) return false;
        if (grammar_.action(stack_[top_].state, grammar_.line_end) == 0) return false;
        if (text_.substr(previous_end_, token_.start - previous_end_).find('\n') == std::string_view::npos)
            return false;
        if (continues && starts_formula(next_token(grammar_, text_, token_.end).terminal)) return false;
        return would_accept(grammar_.line_end);
    }

    // Lark's `accepts()`: LALR tables may reduce on a token that they refuse afterwards.
    bool would_accept(int terminal) const {
        size_t kept = top_;
        std::vector<uint32_t> pushed;
        const auto state = [&] { return pushed.empty() ? stack_[kept].state : pushed.back(); };
        for (;;) {
            const int action = grammar_.action(state(), terminal);
            if (action >= 0) return action > 0;
            const Rule& rule = grammar_.rules[-action - 1];
            const size_t from_pushed = std::min<size_t>(rule.length, pushed.size());
            pushed.resize(pushed.size() - from_pushed);
            kept -= rule.length - from_pushed;
            pushed.push_back(grammar_.action(state(), rule.origin) - 1);
            if (terminal == Grammar::kEndOfInput && state() == grammar_.end_state) return true;
        }
    }

    bool feed(const Token& token) {
        for (;;) {
            int action = grammar_.action(stack_[top_].state, token.terminal);
            if (action < 0 && is_unit_rule(action)) action = skip_unit_rules(token.terminal);
            if (action == 0) return false;
            if (action > 0) {
                push(action - 1, token.start, token.end);
                return true;
            }
            reduce(grammar_.rules[-action - 1]);
            if (token.terminal == Grammar::kEndOfInput && stack_[top_].state == grammar_.end_state) {
                return true;
            }
        }
    }

    bool is_unit_rule(int action) const {
        const Rule& rule = grammar_.rules[-action - 1];
        return rule.length == 1 && rule.effect == Effect::Pass;
    }

    // Most reductions only lift a formula to the next level of precedence. Where a run of them ends
    // depends on two states and the terminal, so it is remembered. Returns the action that follows.
    int skip_unit_rules(int terminal) {
        const uint32_t below = stack_[top_ - 1].state;
        uint32_t& state = stack_[top_].state;
        const uint32_t key = (below << 10 | state) << 10 | static_cast<uint32_t>(terminal);
        UnitRun& run = unit_runs_[key * 0x9E3779B1u >> 23];
        if (run.key != key) {
            int action = grammar_.action(state, terminal);
            while (action < 0 && is_unit_rule(action)) {
                state = grammar_.action(below, grammar_.rules[-action - 1].origin) - 1;
                action = grammar_.action(state, terminal);
            }
            run = {key, static_cast<uint16_t>(state), static_cast<int16_t>(action)};
        }
        state = run.state;
        return run.action;
    }

    void push(uint32_t state, size_t start, size_t end) {
        if (++top_ >= room_) make_room();
        Item& item = stack_[top_];
        item.state = state;
        item.start = start;
        item.end = end;
    }

    void make_room() {
        if (top_ > max_depth_) throw SyntaxFault{token_.start, token_.end, previous_end_, {}, {}, true};
        room_ = std::min(2 * top_ + 32, max_depth_ + 1);
        stack_.resize(room_);
    }

    void reduce(const Rule& rule) {
        if (rule.length == 0) push(0, previous_end_, previous_end_);
        const size_t end = stack_[top_].end;
        if (rule.length > 1) top_ -= rule.length - 1;
        Item* children = &stack_[top_];
        children->formula =
            rule.effect == Effect::Pass ? children[rule.first_operand].formula : apply(rule, children, end);
        children->end = end;
        children->state = grammar_.action(children[-1].state, rule.origin) - 1;
    }

    SyntaxRef apply(const Rule& rule, const Item* children, size_t end) {
        const SyntaxRef left = children[rule.first_operand].formula,
                        right = children[rule.last_operand].formula;
        const auto binary = [&](Operator op, SyntaxRef first, SyntaxRef second) {
            return intern({op, first.code, second.code});
        };
        const auto modal = [&](Operator op) {
            return intern(
                {op, intern_name(children->start, children[rule.last_operand - 1].end, true), right.code});
        };
        switch (rule.effect) {
            case Effect::Bottom:
                return ~kSyntaxTop;
            case Effect::Atom:
                return intern({Operator::Atom, intern_name(children->start, end, false), 0});
            case Effect::Negation:
                return ~right;
            case Effect::Box:
                return modal(Operator::Box);
            case Effect::Diamond:
                return modal(Operator::Diamond);
            case Effect::Conjunction:
                return binary(Operator::And, left, right);
            case Effect::Disjunction:
                return binary(Operator::Or, left, right);
            case Effect::Implication:
                return binary(Operator::Implies, left, right);
            case Effect::Converse:
                return binary(Operator::Implies, right, left);
            case Effect::Equivalence:
                return binary(Operator::Iff, left, right);
            case Effect::Xor:
                return ~binary(Operator::Iff, left, right);
            case Effect::Nand:
                return ~binary(Operator::And, left, right);
            case Effect::Nor:
                return ~binary(Operator::Or, left, right);
            case Effect::Record:
                record(rule, children, end);
                return kSyntaxTop;
            default:
                return kSyntaxTop;
        }
    }

    void record(const Rule& rule, const Item* children, size_t end) {
        Record statement{rule.alias, children->start, end, {}};
        for (uint32_t position = 0; position < rule.length; ++position) {
            const Item& child = children[position];
            if (rule.text_children >> position & 1) {
                statement.children.push_back({child.start, child.end, {}});
            }
            if (rule.formula_children >> position & 1) {
                statement.children.push_back(
                    {child.start, child.end, static_cast<uint32_t>(result_.graph.roots.size())});
                result_.graph.roots.push_back(child.formula);
            }
        }
        result_.records.push_back(std::move(statement));
    }

    SyntaxRef intern(const SyntaxNode& node) {
        auto& nodes = result_.graph.nodes;
        const auto fresh = static_cast<uint32_t>(nodes.size());
        // Most nodes have one user. It is kept beside the node, which spares a cache miss in the table.
        uint32_t& first_user = first_users_[node.newest_operand()];
        if (first_user == 0) first_user = fresh;
        uint32_t index = first_user;
        if (index != fresh && !(nodes[index] == node)) {
            index =
                node_table_.find_or_add(node.hash(), fresh, [&](uint32_t at) { return nodes[at] == node; });
        }
        if (index == fresh) {
            nodes.push_back(node);
            first_users_.push_back(0);
        }
        return SyntaxRef::of(index);
    }

    uint32_t intern_name(size_t start, size_t end, bool is_agent) {
        const std::string_view spelling = text_.substr(start, end - start);
        uint64_t hash = is_agent;
        for (char byte : spelling) hash = hash * 1099511628211ull + static_cast<uint8_t>(byte);
        auto& names = result_.graph.names;
        const auto fresh = static_cast<uint32_t>(names.size());
        const uint32_t index = name_table_.find_or_add(mix_hash(hash, 0), fresh, [&](uint32_t at) {
            return names[at] == spelling && result_.names_an_agent[at] == is_agent;
        });
        if (index == fresh) {
            names.emplace_back(spelling);
            result_.names_an_agent.push_back(is_agent);
        }
        return index;
    }

    const Grammar grammar_;
    std::string_view text_;
    size_t max_depth_;
    Limits& limits_;
    std::vector<Item> stack_;
    size_t top_ = 0, room_ = 1;
    UnitRun unit_runs_[512];
    Token token_{};
    size_t previous_end_ = 0;
    size_t tokens_read_ = 0;
    ParsedText result_;
    std::vector<uint32_t> first_users_{0};
    InternTable node_table_, name_table_;
};

}  // namespace

ParsedText parse_text(const Grammar& grammar, std::string_view text, size_t start, size_t max_depth,
                      Limits& limits) {
    size_t good_tokens;
    {
        Driver driver(grammar, text, max_depth, limits);
        if (driver.run(start)) return driver.take_result();
        good_tokens = driver.tokens_read();
    }
    // The bad token may have caused reductions. Read up to it again to see all that could have come.
    Driver replay(grammar, text, max_depth, limits);
    replay.run(start, good_tokens);
    throw replay.describe_fault();
}

}  // namespace modalsat
