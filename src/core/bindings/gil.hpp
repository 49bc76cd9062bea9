// Every place where the core gives up the GIL or takes it.
//
// While Python exits, versions before 3.14 end a daemon thread that asks for the GIL by calling
// pthread_exit. That aborts the process when it unwinds a C++ frame, or frees a stack that other
// threads still use. Such a thread sleeps for ever instead, as it does in later versions.
//
// So use nothing of nanobind's that takes the GIL: no gil_scoped_acquire or gil_scoped_release, no
// std::function caster, and no python_error outside the GIL. Hold a Python function as a Callback.
#pragma once

#include <nanobind/nanobind.h>
#include <pthread.h>
#include <unistd.h>

#include "runtime/basics.hpp"

namespace ranksat {

namespace nb = nanobind;

[[noreturn]] inline void park(void*) {
  while (true) pause();
}

// Makes a call to Python's C interface that may wait for the GIL, as any Python code may. The call
// must not throw. If this were inlined into a destructor, the compiler could drop the handler.
template <class Call>
[[gnu::noinline]] void call_or_park(Call call) {
  pthread_cleanup_push(park, nullptr);
  call();
  pthread_cleanup_pop(0);
}

// Gives up the GIL while it lives.
class Unlocked {
 public:
  Unlocked() = default;
  Unlocked(const Unlocked&) = delete;
  ~Unlocked() {
    call_or_park([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

// Marks a binding as a long call. Its meter takes the GIL back to check the limits.
inline const nb::call_guard<Unlocked> unlocked;

// Holds the GIL while it lives, on any thread.
class Locked {
 public:
  // Once Python has begun to exit, a thread that it does not know can no longer join it.
  static bool is_possible() { return Py_IsInitialized() || PyGILState_GetThisThreadState(); }

  Locked() {
    if (!is_possible()) throw std::runtime_error("Python is exiting");
    call_or_park([this] { state_ = PyGILState_Ensure(); });
  }
  Locked(const Locked&) = delete;
  ~Locked() {
    call_or_park([this] { PyGILState_Release(state_); });
  }

 private:
  PyGILState_STATE state_;
};

// A reference to a Python object that any thread may copy or drop, with or without the GIL.
using SharedObject = std::shared_ptr<PyObject>;

inline SharedObject share(nb::handle object) {
  auto drop = [](PyObject* owned) {
    if (!Locked::is_possible()) return;
    call_or_park([owned] {
      const PyGILState_STATE state = PyGILState_Ensure();
      Py_DECREF(owned);
      PyGILState_Release(state);
    });
  };
  return SharedObject(object.inc_ref().ptr(), drop);
}

// A Python exception on its way from a callback, through the core, back to Python.
struct Raised {
  SharedObject exception;

  void restore() const {
    PyObject* value = exception.get();
    PyErr_Restore(Py_NewRef(Py_TYPE(value)), Py_NewRef(value), PyException_GetTraceback(value));
  }
};

// A Python function that any thread may call.
template <class Result>
class Callback {
 public:
  explicit Callback(const nb::callable& function) : function_(share(function)) {}

  Result operator()() const {
    const Locked locked;
    try {
      PyObject* returned = nullptr;
      call_or_park([&] { returned = PyObject_CallNoArgs(function_.get()); });
      if (!returned) throw nb::python_error();
      const nb::object result = nb::steal(returned);
      if constexpr (!std::is_void_v<Result>) return nb::cast<Result>(result);
    } catch (const nb::python_error& error) {
      throw Raised{share(error.value())};
    }
  }

 private:
  SharedObject function_;
};

}  // namespace ranksat
