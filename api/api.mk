# The contract between users, the worker and the daemon.

$(eval $(call embed,lwfr_documents,$(wildcard api/*.json)))
$(eval $(call embed,lwfr_examples,$(wildcard api/examples/*.json)))
$(eval $(call embed,lwfr_library,$(wildcard api/library/*.json)))
$(eval $(call embed,lwfr_study_examples,$(wildcard api/studies/*.json)))

API_LIBS = $(call libraries,jansson) $(SOLVER_LIBS)

$(BUILD)/libapi.a: $(call objects,$(call sources,api)) $(BUILD)/embedded/lwfr_documents.o \
    $(BUILD)/embedded/lwfr_examples.o $(BUILD)/embedded/lwfr_study_examples.o \
    $(BUILD)/embedded/lwfr_library.o
