"""Use a moving picture as a reader does, on the website or in JupyterLab."""


def use_every_control(player, expect):
    counter, slider = player.locator("output"), player.get_by_role("slider")

    def press(name):
        player.get_by_role("button", name=name, exact=True).click()

    def picture_at(step):
        expect(counter).to_have_text(f"{step} of {slider.get_attribute('max')}")
        assert player.locator(".caption").inner_text().endswith(".")
        return player.locator("canvas").evaluate("canvas => canvas.toDataURL()")

    first = picture_at(1)
    press("Next")
    assert picture_at(2) != first
    press("Back")
    assert picture_at(1) == first
    player.page.keyboard.press("ArrowRight")
    assert picture_at(2) != first

    player.evaluate("player => player.dataset.seconds = 0.02")
    press("Play")
    last = picture_at(slider.get_attribute("max"))
    assert last != first
    player.evaluate("player => player.dataset.seconds = 999")
    press("Play")  # At the end, it starts again.
    press("Pause")
    assert picture_at(1) == first
    slider.press("End")
    assert picture_at(slider.get_attribute("max")) == last

    menu = player.locator("select")
    if menu.is_visible():
        slider.press("Home")
        before = picture_at(1)
        menu.select_option(index=1)
        slider.press("End")
        assert picture_at(slider.get_attribute("max")) not in (before, last)
