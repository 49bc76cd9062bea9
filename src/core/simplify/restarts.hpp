// When a search starts over. It alternates between two moods (Oh): a *restless* one, which suits
// refutations, and a *steady* one, which suits finding a model. Each question begins restless.
#pragma once

#include "runtime/basics.hpp"

namespace ranksat {

class Restarts {
 public:
  bool is_steady() const { return is_steady_; }

  void note(u32 glue) {
    ++conflicts_;
    ++in_this_mood_;
    recent_glue_ += (glue - recent_glue_) / recent_window;
    usual_glue_ += (glue - usual_glue_) / std::min(conflicts_, usual_window);
  }

  // While restless: if the latest learned clauses are worse than usual, as Glucose does.
  bool is_due() const {
    return in_this_mood_ >= mood_length_ || (!is_steady_ && recent_glue_ > margin * usual_glue_);
  }

  void note_restart() {
    recent_glue_ = 0;
    if (in_this_mood_ < mood_length_) return;
    in_this_mood_ = 0;
    if (is_steady_) mood_length_ += first_mood_length;
    is_steady_ = !is_steady_;
  }

  void note_answer() {
    in_this_mood_ = 0;
    mood_length_ = first_mood_length;
    is_steady_ = false;
  }

 private:
  static constexpr double recent_window = 32, usual_window = 4096;  // in conflicts
  static constexpr u64 first_mood_length = 500;                     // likewise
  static constexpr double margin = 1.15;  // a smaller rise is taken for noise
  double recent_glue_ = 0, usual_glue_ = 0, conflicts_ = 0;
  u64 in_this_mood_ = 0, mood_length_ = first_mood_length;
  bool is_steady_ = false;
};

}  // namespace ranksat
