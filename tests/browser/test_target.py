from playwright.sync_api import expect


def enter(user, label, text):
    field = user.page.get_by_role("textbox", name=label)
    with user.navigating():
        field.fill(text)
        field.press("Enter")


def test_set_a_target_save_it_and_watch_the_status_change(user):
    page = user.open("?data=us-macro&series=Unemployment+rate&order=1,1,0").page
    user.tab("Target")
    page.get_by_role("combobox", name="Target date").select_option(label="2011 Q1")
    enter(user, "Target value", "12.6")
    with user.navigating():
        page.get_by_role("combobox", name="Met if").select_option("at-most")
    # From 9.6, six equal steps of 0.5.
    assert [row[0] for row in user.table("Path to the target").values()][:2] == ["10.10", "10.60"]
    page.get_by_role("combobox", name="Waypoint date").select_option(label="2010 Q1")
    enter(user, "Waypoint value", "10")
    assert user.table("Path to the target")["2010 Q1"][0] == "10.00"
    user.follow("Staying in the corridor")
    expect(page.get_by_text("They are not the chance of meeting the target")).to_be_visible()

    page.locator("summary", has_text="Save").click()
    page.get_by_role("textbox", name="Name").fill("Jobs promise")
    with user.navigating():
        page.get_by_role("button", name="Save", exact=True).click()
    page.goto(f"{user.site}/saved?item={page.evaluate('lagwise.query().get(`saved`)')}")
    expect(page.locator("#status")).to_have_text("On track")

    for version, value, status in ((2, "9.7", "On track"), (3, "12.5", "Off track")):
        page.get_by_role("textbox", name="Values").fill(value)
        page.get_by_role("button", name="Add actuals").click()
        expect(page.get_by_role("link", name=f"Version {version}", exact=True)).to_be_visible()
        expect(page.locator("#status")).to_have_text(status)
    marks = {period: (row[3], row[7]) for period, row in user.table("New actuals").items()}
    assert marks == {"2009 Q4": ("Inside", "Inside"), "2010 Q1": ("Outside, above", "Outside, above")}

    page.goto(f"{user.site}/saved")
    expect(page.get_by_role("row", name="Jobs promise")).to_contain_text("Off track")
