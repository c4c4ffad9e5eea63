"""``rqt_user.py NODE PARAMETER VALUE PICTURE``: in rqt_reconfigure, move that slider there."""

import os
import sys

from python_qt_binding.QtCore import QTimer
from python_qt_binding.QtWidgets import QScrollArea
from rqt_gui.main import Main
from rqt_reconfigure.param_client_widget import ParamClientWidget
from rqt_reconfigure.param_plugin import ParamPlugin
from rqt_reconfigure.param_widget import ParamWidget

PLUGIN = "rqt_reconfigure.param_plugin.ParamPlugin"
node, parameter, value, picture = sys.argv[1:]


def session(app):
    def shown(kind):
        return next((widget for widget in app.allWidgets() if isinstance(widget, kind)), None)

    while not (plugin := shown(ParamWidget)):
        yield
    while node not in plugin._nodesel_widget.get_nodeitems():
        plugin._nodesel_widget._refresh_nodes()
        yield
    plugin.sig_selected.emit(node, True)
    panel = shown(ParamClientWidget)
    editor = panel._editor_widgets[parameter]
    assert editor._slider_horizontal.isEnabled()
    assert panel._editor_widgets["robot.group"]._paramval_lineedit.isReadOnly()
    editor._slider_horizontal.setValue(editor._get_value_slider(float(value)))
    plugin.window().resize(1000, 600)
    yield
    plugin.findChild(QScrollArea).ensureWidgetVisible(editor, 0, 200)
    yield
    plugin.window().grab().save(picture)
    os._exit(0)  # rqt does not end when it is asked to


class Rqt(Main):
    def create_application(self, argv):
        app = super().create_application(argv)
        steps, self.timer = session(app), QTimer()
        self.timer.timeout.connect(lambda: next(steps))
        self.timer.start(200)
        return app


Rqt(filename=PLUGIN).main(
    ["rqt"], standalone=PLUGIN, plugin_argument_provider=ParamPlugin.add_arguments
)
