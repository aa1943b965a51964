from playwright.sync_api import expect


def test_a_sequential_campaign_runs_to_its_decision(open_page):
    """A failure adds 1.386 and a pass takes off 0.172, so only the fourth result passes 2.890."""
    page = open_page("engineer")
    page.goto("/campaigns")
    page.get_by_role("link", name="New campaign").click()
    page.get_by_role("link", name="Sequential test").click()
    page.get_by_label("Name").fill("Lot 12")
    page.get_by_label("Class").select_option("valve")
    page.get_by_label("Desired reliability").fill("0.95")
    page.get_by_label("Minimum reliability").fill("0.8")
    page.get_by_label("Producer's risk").fill("0.05")
    page.get_by_role("button", name="Save the campaign").click()

    decision, rows = page.locator("#decision strong"), page.locator("#test-results tbody tr")
    for done, result in enumerate(("Fail", "Pass", "Fail", "Fail")):
        expect(decision).to_have_text("Continue")
        expect(page.get_by_label("Unit on test")).to_have_value(f"U{done + 1}")
        page.get_by_label("Unit on test").press("Enter")  # which must record nothing
        page.get_by_role("button", name=result, exact=True).click()
        expect(rows).to_have_count(done + 1)

    expect(decision).to_have_text("Reject")
    expect(decision).to_be_in_viewport()
    expect(rows.locator("td:last-child")).to_have_text([*["Continue"] * 3, "Reject"])
    expect(page.get_by_role("button", name="Pass", exact=True)).to_be_hidden()
    expect(page.locator("main svg.marks").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 390
