// ECharts with only the parts that `chartOption` uses.

import { CustomChart, LineChart, ScatterChart } from 'echarts/charts';
import { GraphicComponent, GridSimpleComponent, LegendPlainComponent, TooltipComponent } from 'echarts/components';
import { use } from 'echarts/core';
import { CanvasRenderer, SVGRenderer } from 'echarts/renderers';

use([CustomChart, LineChart, ScatterChart, CanvasRenderer, SVGRenderer]);
use([GraphicComponent, GridSimpleComponent, LegendPlainComponent, TooltipComponent]);

export { type ECharts, init, setPlatformAPI } from 'echarts/core';
