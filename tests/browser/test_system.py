from playwright.sync_api import expect


def test_two_of_three_is_built_with_forms_and_given_a_spare(open_page):
    """Each pump has p = exp(-0.2). 3p² - 2p³ = 0.9133, and 6p² - 8p³ + 3p⁴ = 0.9794."""
    page = open_page("engineer")
    page.goto("/systems")
    page.get_by_role("link", name="New system").click()
    page.get_by_label("Name").fill("Cooling")
    page.get_by_label("Mission time").fill("2000")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Constant rate").click()
    page.get_by_label("Name").fill("Pump")
    page.get_by_label("How many", exact=True).fill("3")
    page.get_by_label("How many must work").fill("2")
    page.get_by_label("Rate", exact=True).fill("1e-4")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="See the prediction").click()
    expect(page.locator(".headline")).to_contain_text("91.3")
    expect(page.locator("main svg.marks").first).to_contain_text("Pump 3")

    page.get_by_role("link", name="Add a spare (Pump 1)").click()
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".headline").first).to_contain_text("91.3")
    expect(page.locator(".headline").first).to_contain_text("97.9")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.get_by_role("link", name="Keep this change").click()
    page.get_by_role("button", name="Keep this change").click()
    expect(page.locator(".headline")).to_contain_text("97.9")
