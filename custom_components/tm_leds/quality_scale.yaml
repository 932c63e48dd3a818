# A self-assessment. Home Assistant does not grade custom integrations.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: The device pushes its state.
  brands:
    status: done
    comment: The icon ships in brand/.
  common-modules:
    status: done
    comment: The base entity is in entity.py. Nothing polls, so hub.py stands in for a coordinator.
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency:
    status: done
    comment: |
      The one dependency is aioesphomeapi. It comes through after_dependencies, at core's own
      version: a pin here would break the ESPHome integration.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: There are no conditions beyond those of the entities.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: There are no triggers beyond those of the entities.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: done
    comment: |
      A device that has never answered is retried. One that has is set up from memory, with
      unavailable entities, as in the ESPHome integration.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: codeowners is empty until the repository has a public owner.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow: done
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info: done
  discovery:
    status: done
    comment: Tested with constructed announcements, as host firmware has no mDNS.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations:
    status: done
    comment: As in core, a field that fails its schema gives an untranslated message.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices: done

  # Platinum
  async-dependency: done
  inject-websession:
    status: exempt
    comment: The connection is ESPHome's native API, not HTTP.
  strict-typing: done
