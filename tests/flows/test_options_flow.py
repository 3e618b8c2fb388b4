"""A link's options form. What each option does is tested with its subject."""

from tests.helpers.flows import fields, set_options


async def shown(site):
    return fields(
        await site.hass.config_entries.options.async_init(site.entry.entry_id)
    )


async def test_switched_mains_is_off_until_it_is_chosen(install):
    site = await install("M551", wait=1, save="manual")
    assert (await shown(site))["switched_mains"] is False

    await set_options(site, switched_mains=True)
    await set_options(site, pacing="slow")
    assert site.entry.options["switched_mains"] is True

    await set_options(site, switched_mains=False)
    assert (await shown(site))["switched_mains"] is False
    assert site.entry.options["save"] == "manual"
